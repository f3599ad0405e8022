package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Load;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** The counts are those of the whole process, so these tests rely on running alone. */
final class StatsTest {
  private final TxInt cell = new TxInt(0);
  private final StmStats before = Stm.stats();

  @Test
  void onlyOutermostBlocksCountAsCommits() {
    Stm.atomic(() -> Stm.atomic(() -> cell.set(1)));
    Stm.atomic(cell::get);
    Stm.atomic(() -> Rollback.after(() -> cell.set(2)));
    Stm.orElse(Stm::retry, () -> cell.set(3));
    if (Trait.SHORT_CUTS_SINGLE_WRITES.isPresent()) {
      cell.set(cell.get() + 1);
    }
    Scouting.run(() -> cell.updateAndGet(value -> value + 1));
    assertThat(counted())
        .asString()
        .startsWith(
            "commits=4, aborts=0 (conflict=0, retry=0, exception=0, lock=0, shutOut=0),"
                + " waits=0, serialFallbacks=0, irrevocables=0");
    assertThat(counted().toString().contains("hardware"))
        .isNotEqualTo(Trait.RUNS_IN_SOFTWARE.isPresent());
  }

  @Test
  void exceptionOfABodyIsAnAbortButThatOfACommitHookIsNot() {
    Rollback.after(() -> cell.set(1));
    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.atomic(() -> Stm.afterCommit(Stm::retry)));
    assertAttempts(1, 1, counted().exceptionAborts());
  }

  @Test
  void eachLostAttemptIsAConflict() {
    loseTimes(1);
    assertAttempts(
        1 + commitsOfSingleWrites(1), 1, counted().conflictAborts() + counted().hardwareAborts());
    assertThat(counted().serialFallbacks()).isZero();
  }

  @Test
  void starvingTransactionIsOneFallback() {
    int losses = Trait.RUNS_IN_SOFTWARE.isPresent() ? 12 : 20; // those in hardware earn nothing
    loseTimes(losses);
    // The rival's attempts in hardware count too, and under SkySTM a software reader aborts them.
    Trait.RUNS_IN_SOFTWARE.assertCount(
        counted().conflictAborts() + counted().hardwareAborts(), losses);
    assertThat(counted().serialFallbacks()).isOne();
  }

  @Test
  void retryIsAWaitOnlyIfItSleeps() throws Exception {
    Waiter waiter = Waiter.until(() -> cell.get() == 1);
    cell.set(1);
    waiter.join();
    Stm.atomic(
        () -> {
          Stm.afterRollback(() -> cell.set(2));
          Waiter.retryUnless(cell.get() == 2);
        });
    assertAttempts(2 + commitsOfSingleWrites(2), 2, counted().retryAborts());
    assertThat(counted().waits()).isOne();
  }

  @Test
  void writerDuringAnIrrevocableBlockIsShutOutOnce() throws Exception {
    Stm.irrevocable(
            () -> {
              Worker<Void> writer = Worker.run(() -> Stm.atomic(() -> cell.set(1)));
              Eventually.until("the writer is shut out", () -> counted().shutOutAborts() > 0);
              return Stm.irrevocable(() -> writer);
            })
        .join();
    long inHardware = counted().hardwareAborts();
    assertAttempts(2, 1 + inHardware, counted().shutOutAborts() + inHardware);
    assertThat(counted().irrevocables()).isOne();
  }

  @Test
  void backingOutOfALockIsALockAbort() throws Exception {
    TxLock kept = new TicketLock();
    TxLock wanted = new TicketLock();
    AtomicBoolean cameIn = new AtomicBoolean();
    TxRunnable<RuntimeException> body =
        () -> {
          if (!cameIn.get()) {
            kept.atomic(() -> cameIn.set(true));
            wanted.atomic(() -> cell.set(2));
          }
        };
    Worker<Void> worker;
    wanted.lock();
    try {
      worker = Worker.run(() -> Stm.atomic(body));
      Eventually.until("it lets go", () -> cameIn.get() && !kept.isLocked());
    } finally {
      wanted.unlock();
    }
    worker.join();
    assertAttempts(1, 1, counted().lockAborts());
  }

  /** Each thread waits inside a transaction for all the others, so none can inherit a row. */
  @Test
  void countsAreExactWithMoreThreadsThanRows() throws Exception {
    int threads = 200;
    CountDownLatch allInside = new CountDownLatch(threads);
    Crowd.start(
            threads,
            id -> {
              Stm.atomic(
                  () -> {
                    allInside.countDown();
                    allInside.await();
                  });
              for (int i = 1; i < Load.of(10_000); i++) {
                Stm.atomic(() -> {});
              }
            })
        .join();
    assertThat(counted().commits()).isEqualTo((long) threads * Load.of(10_000));
  }

  @Test
  void snapshotsAreEqualUntilSomethingHappens() {
    assertThat(Stm.stats()).isEqualTo(before).hasSameHashCodeAs(before);
    Stm.atomic(cell::get);
    assertThat(Stm.stats()).isNotEqualTo(before);
  }

  private static int commitsOfSingleWrites(int writes) {
    return Trait.SHORT_CUTS_SINGLE_WRITES.isPresent() ? 0 : writes;
  }

  /** The winner makes single writes. */
  private void loseTimes(int losses) {
    Stm.atomic(
        () -> {
          int seen = cell.get();
          if (seen < losses) {
            Others.run(() -> cell.set(seen + 1));
          }
          cell.get();
        });
  }

  private void assertAttempts(long commits, long aborts, long abortsOfTheExpectedCause) {
    assertThat(List.of(counted().commits(), counted().aborts(), abortsOfTheExpectedCause))
        .as("%s", counted())
        .containsExactly(commits, aborts, aborts);
  }

  private StmStats counted() {
    return Stm.stats().minus(before);
  }
}
