package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.htm.Htm;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxRunnable;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What is elided, and what falls back. Attempts drop what they throw, so bodies assert nothing. */
class ElisionTest {
  private final TxInt cell = new TxInt(0);

  @ParameterizedTest
  @EnumSource
  void twoSectionsMeetInsideAndTakeNoLock(Elision elision) throws Exception {
    TxLock lock = elision.newLock();
    TxInt other = new TxInt(0);
    Gate inside = new Gate();
    Worker<Void> first =
        Worker.run(
            () ->
                lock.atomic(
                    () -> {
                      cell.set(cell.get() + 1);
                      inside.pass();
                    }));
    inside.awaitArrivals(1);
    Worker.run(() -> lock.atomic(() -> other.set(other.get() + 1))).join();
    assertThat(List.of(cell.get(), other.get())).containsExactly(0, 1);
    inside.open();
    first.join();
    assertThat(cell.get()).isOne();
    assertThat(lock.stats().commits()).isEqualTo(2);
    assertThat(lock.stats().acquisitions()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void nestedSectionsCommitTogetherAndTakeNeitherLock(Elision elision) {
    TxLock outer = elision.newLock();
    TxLock inner = elision.newLock();
    outer.atomic(() -> inner.atomic(() -> outer.atomic(() -> cell.set(cell.get() + 1))));
    assertThat(cell.get()).isOne();
    assertThat(outer.stats().commits()).isOne();
    assertThat(outer.stats().acquisitions() + inner.stats().acquisitions()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void nestedSectionWaitsForTheHolderOfTheInnerLock(Elision elision) throws Exception {
    TxLock outer = elision.newLock();
    TxLock inner = elision.newLock();
    Worker<Void> section;
    inner.lock();
    try {
      section = enqueue(inner, () -> outer.atomic(() -> inner.atomic(() -> cell.set(1))));
      assertThat(cell.get()).isZero();
    } finally {
      inner.unlock();
    }
    section.join();
    assertThat(cell.get()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void exceptionComesFromARunUnderTheLock(Elision elision) {
    TxLock fallback = new TicketLock();
    TxLock lock = elision.over(fallback, Htm.light());
    TxRunnable<IOException> body =
        () -> {
          cell.set(1);
          throw new IOException("held: " + fallback.isHeldByCurrentThread());
        };
    assertThatThrownBy(() -> lock.atomic(body)).hasMessage("held: true");
    assertThat(cell.get()).isZero();
    assertThat(lock.stats().otherAborts()).isEqualTo(elision.attempts());
    assertThat(lock.stats().fallbacks()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void retryFallsBackAndIsWokenByAnElidedWriter(Elision elision) throws Exception {
    TxLock lock = elision.newLock();
    Worker<Integer> waiter =
        Worker.call(
            () ->
                lock.atomic(
                    () -> {
                      if (cell.get() == 0) {
                        Stm.retry();
                      }
                      return cell.get();
                    }));
    Eventually.until(
        "it has had the lock", () -> lock.stats().acquisitions() > 0 && !lock.isLocked());
    waiter.awaitParked();
    lock.atomic(() -> cell.set(7));
    assertThat(waiter.join()).isEqualTo(7);
    assertThat(lock.stats().commits()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void signalFallsBackAndWakesTheWaiter(Elision elision) throws Exception {
    TxLock lock = elision.newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter = startWaiting(lock, condition::await);
    lock.atomic(condition::signal);
    waiter.join();
    assertThat(lock.stats().fallbacks()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void ownerQueriesAreAnsweredUnderTheLock(Elision elision) {
    TxLock lock = elision.newLock();
    assertThat(lock.atomic(() -> lock.isHeldByCurrentThread())).isTrue();
    assertThat(lock.atomic(() -> lock.isLocked())).isTrue();
    assertThat(lock.atomic(() -> lock.getHoldCount())).isOne();
    assertThat(lock.stats().fallbacks()).isEqualTo(3);
  }

  @ParameterizedTest
  @EnumSource
  void sectionThatTakesItsOwnLockRunsUnderItAndLeavesItFree(Elision elision) throws Exception {
    TxLock lock = elision.newLock();
    lock.atomic(() -> holding(lock, () -> cell.set(cell.get() + 1)));
    assertThat(cell.get()).isOne();
    assertThat(lock.stats().fallbacks()).isOne();
    assertThat(isFreeForOthers(lock)).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void interruptThatAnAbortedAttemptTookIsSeenByTheNextRun(Elision elision) {
    TxLock lock = elision.newLock();
    TxRunnable<IOException> body =
        () -> {
          if (Thread.interrupted()) {
            throw new IOException("cancelled");
          }
        };
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> lock.atomic(body)).hasMessage("cancelled");
  }

  @ParameterizedTest
  @EnumSource
  void sectionWhoseHookThrowsCountsAsACommit(Elision elision) {
    TxLock lock = elision.newLock();
    Runnable hook =
        () -> {
          throw new IllegalStateException("hook");
        };
    assertThatThrownBy(() -> lock.atomic(() -> Stm.afterCommit(hook))).hasMessage("hook");
    assertThat(lock.stats().commits()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void earlyCommitIsRefusedInASectionButNotAfterOne(Elision elision) {
    TxLock lock = elision.newLock();
    Htm htm = Htm.light();
    assertThatThrownBy(() -> lock.atomic(htm::commit)).isInstanceOf(IllegalStateException.class);
    assertThat(lock.stats().commits()).isZero();
    htm.begin(
        () -> {
          lock.atomic(() -> cell.set(1));
          htm.commit();
        });
    assertThat(cell.get()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void orElseCannotTakeBackTheAbortOfASectionThatNeedsTheLock(Elision elision) {
    TxLock lock = elision.newLock();
    TxRunnable<RuntimeException> retryThenAsk =
        () -> {
          try {
            Stm.retry();
          } finally {
            lock.getHoldCount();
          }
        };
    lock.atomic(() -> Stm.orElse(retryThenAsk, () -> cell.set(1)));
    assertThat(cell.get()).isOne();
    assertThat(lock.stats().fallbacks()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void foreignFallbackIsRefused(Elision elision) {
    TxLock foreign =
        (TxLock)
            Proxy.newProxyInstance(
                TxLock.class.getClassLoader(),
                new Class<?>[] {TxLock.class},
                (proxy, method, args) -> null);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> elision.over(foreign, Htm.light()))
        .withMessageContaining("AahtmMutex");
  }

  @ParameterizedTest
  @EnumSource
  void signalIsNotLostInASectionThatCatchesExceptions(Elision elision) throws Exception {
    TxLock lock = elision.newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter = startWaiting(lock, condition::await);
    lock.atomic(
        () -> {
          try {
            condition.signal();
          } catch (RuntimeException e) {
            cell.set(1);
          }
        });
    assertThat(cell.get()).isZero();
    waiter.join();
  }
}
