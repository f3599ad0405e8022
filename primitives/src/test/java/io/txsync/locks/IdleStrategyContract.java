package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Serialization;
import io.txsync.testing.Worker;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.agrona.concurrent.BusySpinIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NoOpIdleStrategy;
import org.agrona.concurrent.SleepingIdleStrategy;
import org.agrona.concurrent.SleepingMillisIdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Locks that wait with the user's {@link IdleStrategy}. */
@SuppressWarnings("LockNotBeforeTry")
interface IdleStrategyContract {
  TxLock newLock(boolean fair, IdleStrategy strategy);

  static Stream<IdleStrategy> strategies() {
    return Stream.of(
        new NoOpIdleStrategy(),
        new BusySpinIdleStrategy(),
        new SleepingIdleStrategy(),
        new SleepingMillisIdleStrategy());
  }

  @ParameterizedTest
  @MethodSource("strategies")
  default void waiterParksInTheEndWhateverItsStrategy(IdleStrategy strategy) throws Exception {
    TxLock lock = newLock(false, strategy);
    lock.lock();
    Worker<Void> waiter =
        enqueue(
            lock,
            () -> {
              Thread.currentThread().interrupt();
              holding(lock, () -> assertThat(Thread.interrupted()).isTrue());
            });
    Worker.awaitIdle(List.of(waiter));
    lock.unlock();
    waiter.join();
  }

  @Test
  default void strategyIsCalledByOneThreadAtATime() throws Exception {
    LoadContract.Section section = new LoadContract.Section();
    TxLock lock = newLock(false, new Calling(section::visit));
    Crowd.start(
            6,
            id -> {
              for (int i = 0; i < 50; i++) {
                if (lock.tryLock(id * 100L, MICROSECONDS)) {
                  LockSupport.parkNanos(20_000);
                  lock.unlock();
                }
              }
            })
        .join();
    lock.lock();
    Eventually.until(
        "a waiter idles",
        () -> !Worker.call(() -> lock.tryLock(1, MILLISECONDS)).join() && section.visits > 0);
  }

  @Test
  default void strategyThatThrowsTakesOnlyItsCallerOutOfTheLine() throws Exception {
    Gate gate = new Gate();
    RuntimeException failure = new RuntimeException();
    AtomicBoolean armed = new AtomicBoolean(true);
    TxLock lock =
        newLock(
            true,
            new Calling(
                () -> {
                  if (armed.getAndSet(false)) {
                    gate.pass();
                    throw failure;
                  }
                }));
    lock.lock();
    Worker<Void> victim = enqueue(lock);
    gate.awaitArrivals(1);
    Worker<Void> successor = enqueue(lock);
    successor.awaitParked();
    lock.unlock();
    gate.open();
    assertThat(victim.failure()).isSameAs(failure);
    successor.join();
    assertThat(lock.hasQueuedThreads()).isFalse();
  }

  @Test
  @SuppressWarnings("WaitNotInLoop")
  default void strategyThatThrowsCannotMakeAwaitReturnWithoutTheLock() throws Exception {
    TxLock lock =
        newLock(
            false,
            new Calling(
                () -> {
                  throw new IllegalStateException();
                }));
    Condition condition = lock.newCondition();
    holding(
        lock,
        () -> {
          assertThat(condition.await(1, MILLISECONDS)).isFalse();
          assertThat(lock.getHoldCount()).isOne();
        });
  }

  @Test
  default void onlyTheUntimedTryLockPassesAFairLocksWaiter() throws Exception {
    Gate gate = new Gate();
    TxLock lock = newLock(true, new Calling(gate::pass));
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    gate.awaitArrivals(1);
    lock.unlock();
    assertThat(lock.tryLock(0, SECONDS)).isFalse();
    assertThat(lock.tryLock()).isTrue();
    lock.unlock();
    gate.open();
    waiter.join();
  }

  @Test
  default void runningThreadPassesAnUnfairLocksRecentWaiter() throws Exception {
    Eventually.until(
        "a thread passes the waiter",
        () -> {
          Gate gate = new Gate();
          TxLock lock = newLock(false, new Calling(gate::pass));
          lock.lock();
          Worker<Void> waiter = enqueue(lock);
          lock.unlock();
          boolean passed = lock.tryLock(0, SECONDS);
          if (passed) {
            passed = lock.hasQueuedThread(waiter.thread());
            lock.unlock();
          }
          gate.open();
          waiter.join();
          return passed;
        });
  }

  @Test
  default void waiterThatGetsNoProcessorIsNotPassedOnceItsTimeHasCome() throws Exception {
    Gate gate = new Gate();
    TxLock lock = newLock(false, new Calling(gate::pass));
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    gate.awaitArrivals(1);
    Thread.sleep(5);
    lock.unlock();
    assertThat(lock.tryLock(0, SECONDS)).isFalse();
    gate.open();
    waiter.join();
  }

  @Test
  default void copyKeepsASerializableStrategy() throws Exception {
    TxLock copy = Serialization.copy(newLock(true, new Throwing()));
    copy.lock();
    assertThat(Worker.run(copy::lock).failure()).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  default void nullStrategyIsRejected() {
    assertThatNullPointerException().isThrownBy(() -> newLock(false, null));
  }

  /** Runs an action whenever the lock calls it. */
  class Calling implements IdleStrategy {
    private final Runnable action;

    Calling(Runnable action) {
      this.action = action;
    }

    @Override
    public void idle(int workCount) {
      action.run();
    }

    @Override
    public void idle() {
      action.run();
    }

    @Override
    public void reset() {
      action.run();
    }
  }

  /** A serializable strategy that gives itself away when used. */
  record Throwing() implements IdleStrategy, Serializable {
    @Override
    public void idle(int workCount) {
      idle();
    }

    @Override
    public void idle() {
      throw new UnsupportedOperationException();
    }

    @Override
    public void reset() {
      idle();
    }
  }
}
