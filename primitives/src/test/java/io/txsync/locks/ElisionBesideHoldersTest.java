package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.core.Attempt;
import io.txsync.htm.core.Elidable;
import io.txsync.htm.core.Subscribing;
import io.txsync.stm.TxInt;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Elided sections, and threads that really take the lock. */
@SuppressWarnings("LockNotBeforeTry")
class ElisionBesideHoldersTest {
  private static final int ROUNDS = 1_500;

  private final TxInt left = new TxInt(0);
  private final TxInt right = new TxInt(0);

  /** Among these are the AAHTM paper's htm-1, htm-10 and htm-10-fb-aahtm. */
  @ParameterizedTest
  @EnumSource
  void anyLockCanBeTheFallback(LockKind kind) throws Exception {
    for (Elision elision : Elision.values()) {
      mixSectionsAndHolders(elision.over(kind.newLock(), Htm.light()));
    }
  }

  @ParameterizedTest
  @EnumSource
  void elidingLockCanBeTheFallback(Elision inner) throws Exception {
    for (Elision outer : Elision.values()) {
      mixSectionsAndHolders(outer.over(inner.newLock(), Htm.light()));
    }
  }

  @ParameterizedTest
  @EnumSource
  void newHolderWaitsForACommitThatFoundTheLockFree(LockKind kind) throws Exception {
    TxLock lock = new HleLock(kind.newLock());
    Gate committing = new Gate();
    Worker<Integer> writer =
        Worker.call(
            () ->
                Htm.light()
                    .begin(
                        () -> {
                          // The earliest subscription is the last to be pinned.
                          Attempt.current().subscribe(new SlowToPin(committing), Subscribing.EAGER);
                          lock.atomic(() -> left.set(1));
                        }));
    committing.awaitArrivals(1);
    Worker<Void> holder = Worker.run(() -> holding(lock, () -> right.set(left.get())));
    Eventually.until(
        "the holder waits",
        () ->
            holder.isDone()
                || (lock.isLocked() && holder.thread().getState() == Thread.State.TIMED_WAITING));
    committing.open();
    assertThat(writer.join()).isEqualTo(HtmStatus.COMMITTED);
    holder.join();
    assertThat(right.get()).isOne();
  }

  @ParameterizedTest
  @CsvSource({"HLE, 1", "EAGER, 1", "LAZY, 0", "SANDBOXED, 0"})
  void onlyLazySectionsSurviveAnUnrelatedHolder(Elision elision, int aborts) throws Exception {
    TxLock lock = elision.newLock();
    AtomicInteger runs = new AtomicInteger();
    lock.atomic(
        () -> {
          int seen = left.get();
          if (runs.incrementAndGet() == 1) {
            Worker.run(() -> holding(lock, () -> right.set(5))).join();
          }
          left.set(seen + right.get());
        });
    assertThat(left.get()).isEqualTo(5);
    assertThat(runs).hasValue(1 + aborts);
    assertThat(lock.stats().conflictAborts()).isEqualTo(aborts);
  }

  @Test
  void sectionSpendsNoAttemptOnAHeldLock() throws Exception {
    assertThat(statsAfterMeetingAHolder(RetryPolicy.fixed(3)).aborts()).isZero();
  }

  @Test
  void withoutTheLemmingWaitAHeldLockUsesUpEveryAttempt() throws Exception {
    LockStats stats = statsAfterMeetingAHolder(RetryPolicy.fixed(3).withoutLemmingWait());
    assertThat(stats.explicitAborts()).isEqualTo(3);
    assertThat(stats.fallbacks()).isOne();
  }

  private LockStats statsAfterMeetingAHolder(RetryPolicy policy) throws Exception {
    TxLock lock = new EagerSubscriptionLock(policy, new TicketLock());
    lock.lock();
    Worker<Void> section = enqueue(lock, () -> lock.atomic(() -> left.set(1)));
    lock.unlock();
    section.join();
    assertThat(left.get()).isOne();
    return lock.stats();
  }

  private void mixSectionsAndHolders(TxLock lock) throws Exception {
    left.set(0);
    right.set(0);
    Crowd.start(
            4,
            id -> {
              for (int i = 0; i < ROUNDS; i++) {
                if (id == 0) {
                  holding(lock, this::incrementBoth);
                } else if (id == 1) {
                  assertThat(lock.atomic(() -> left.get() - right.get())).isZero();
                } else {
                  lock.atomic(this::incrementBoth);
                }
              }
            })
        .join();
    assertThat(List.of(left.get(), right.get())).containsOnly(3 * ROUNDS);
  }

  private void incrementBoth() {
    int next = left.get() + 1;
    dawdleNowAndThen(next);
    left.set(next);
    dawdleNowAndThen(next);
    right.set(next);
  }

  private static void dawdleNowAndThen(int turn) {
    if (turn % 32 == 0) {
      LockSupport.parkNanos(1); // lets the others in, even if they have no core of their own
    }
  }

  /** A lock that is always free, and stops a commit half way. */
  private record SlowToPin(Gate gate) implements Elidable {
    @Override
    public long version() {
      return 0;
    }

    @Override
    public void pin() {
      gate.pass();
    }

    @Override
    public void unpin() {}
  }
}
