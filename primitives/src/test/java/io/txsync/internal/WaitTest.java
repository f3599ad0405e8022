package io.txsync.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class WaitTest {
  @ParameterizedTest
  @ValueSource(longs = {0, -1, Long.MIN_VALUE})
  void timeoutOfZeroOrLessIsOverAtOnce(long nanos) {
    Wait wait = Wait.forNanos(nanos);
    wait.park(this);
    assertThat(wait.isOver()).isTrue();
    assertThat(wait.remainingNanos()).isNotPositive();
  }

  @Test
  void farthestDeadlinesDoNotWrapRound() {
    assertThat(Wait.forNanos(Long.MAX_VALUE).isOver()).isFalse();
    assertThat(Wait.untilEpochMillis(Long.MAX_VALUE).isOver()).isFalse();
    assertThat(Wait.untilEpochMillis(Long.MIN_VALUE).isOver()).isTrue();
  }

  @Test
  void timedWaitsEndByThemselvesAndNeverEarly() {
    long start = System.nanoTime();
    Wait relative = Wait.forNanos(5_000_000);
    while (!relative.isOver()) {
      relative.parkAtMost(this, Long.MAX_VALUE);
    }
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(5_000_000);
    long deadline = System.currentTimeMillis() + 5;
    Wait absolute = Wait.untilEpochMillis(deadline);
    while (!absolute.isOver()) {
      absolute.park(this);
    }
    assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(deadline);
  }

  @Test
  void interruptEndsAnInterruptibleWaitAndStaysSet() {
    Wait wait = Wait.interruptibly();
    assertThat(wait.isOver()).isFalse();
    Thread.currentThread().interrupt();
    wait.park(this);
    assertThat(wait.isOver()).isTrue();
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void uninterruptibleWaitHoldsAnInterruptBackUntilItEnds() {
    Wait wait = Wait.uninterruptibly();
    Thread.currentThread().interrupt();
    assertThat(wait.isOver()).isFalse();
    wait.park(this);
    assertThat(Thread.currentThread().isInterrupted()).isFalse();
    wait.end();
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void cooperativeParkLetsAPoolRunTheWorkItWaitsFor() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(1);
    AtomicBoolean done = new AtomicBoolean();
    try {
      Future<Boolean> waiter =
          pool.submit(
              () -> {
                Thread self = Thread.currentThread();
                pool.execute(
                    () -> {
                      done.set(true);
                      LockSupport.unpark(self);
                    });
                Wait wait = Wait.interruptibly();
                while (!done.get() && !wait.isOver()) {
                  wait.parkCooperatively(this, () -> false);
                }
                return done.get();
              });
      assertThat(waiter.get(60, TimeUnit.SECONDS)).isTrue();
    } finally {
      pool.shutdownNow();
    }
  }
}
