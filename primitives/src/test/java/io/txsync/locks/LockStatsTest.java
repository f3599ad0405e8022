package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Htm;
import io.txsync.stm.TxInt;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
class LockStatsTest {
  @ParameterizedTest
  @EnumSource
  void acquisitionsLeaveOutReentriesAndFailedTries(LockKind kind) throws Exception {
    TxLock lock = kind.newLock();
    holding(
        lock,
        () -> {
          holding(lock, () -> {});
          assertThat(isFreeForOthers(lock)).isFalse();
          assertThat(lock.stats().acquisitions()).isOne();
        });
    lock.atomic(() -> {});
    assertThat(lock.stats().acquisitions()).isEqualTo(2);
    assertThat(lock.stats().commits() + lock.stats().aborts() + lock.stats().fallbacks()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void returnFromAConditionWaitIsAnAcquisition(LockKind kind) throws Exception {
    TxLock lock = kind.newLock();
    holding(lock, () -> assertThat(lock.newCondition().await(1, MILLISECONDS)).isFalse());
    assertThat(lock.stats().acquisitions()).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource
  void scoutsAreCountedByTheLockAndByOneThatElidesIt(LockKind kind) {
    TxLock fallback = kind.newLock();
    TxLock lock = new HleLock(fallback);
    AtomicInteger runs = new AtomicInteger();
    for (int i = 0; i < 3; i++) {
      lock.lock(runs::incrementAndGet);
      lock.unlock();
    }
    assertThat(runs).hasValue(kind.scouts() ? 3 : 0);
    assertThat(List.of(lock.stats().scouts(), fallback.stats().scouts()))
        .containsOnly(runs.longValue());
  }

  @ParameterizedTest
  @EnumSource
  void eachAbortIsCountedUnderItsCause(Elision elision) {
    Htm htm = Htm.light(10, 1);
    TxLock lock = elision.over(new TicketLock(), htm);
    TxInt first = new TxInt(0);
    TxInt second = new TxInt(0);
    lock.atomic(() -> first.set(1));
    lock.atomic(
        () -> {
          first.set(2);
          second.set(2);
        });
    for (int i = 0; i < 2; i++) {
      lock.atomic(() -> htm.abort(7));
    }
    for (int i = 0; i < 3; i++) {
      lock.atomic(htm::unfriendlyInstruction);
    }
    int each = elision.attempts();
    assertThat(lock.stats())
        .hasToString(
            "acquisitions=6, scouts=0, commits=1, aborts=%s (conflict=0, capacity=%s, explicit=%s, other=%s), fallbacks=6"
                .formatted(6 * each, each, 2 * each, 3 * each));
  }
}
