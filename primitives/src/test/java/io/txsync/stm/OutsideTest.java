package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.locks.AahtmMutex;
import io.txsync.locks.HleLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link Stm#outside}, from each state that a thread can be in. */
final class OutsideTest {
  private final TxInt own = new TxInt(0);
  private final TxInt counter = new TxInt(0);
  private final AtomicInteger runs = new AtomicInteger();

  @Test
  void withNoTransactionItOnlyRunsTheBody() {
    assertThat(Stm.outside(() -> counter.updateAndGet(count -> count + 1))).isOne();
    assertThatNullPointerException()
        .isThrownBy(() -> Stm.outside((TxRunnable<RuntimeException>) null));
  }

  @ParameterizedTest
  @EnumSource
  void writeTakesEffectAtOnceAndSurvivesARollback(CellKind kind) {
    Cell cell = kind.create(1);

    Rollback.after(
        () -> {
          own.set(1);
          Stm.outside(() -> cell.set(2));
          Others.run(() -> assertThat(cell.get()).isEqualTo(2));
          own.set(2);
        });

    assertThat(cell.get()).isEqualTo(2);
    assertThat(own.get()).isZero();
  }

  @Test
  void bodyIsInNoTransactionAndDoesNotSeeTheSuspendedWrites() {
    Stm.atomic(
        () -> {
          own.set(1);
          Stm.outside(
              () -> {
                assertThat(Stm.inTransaction()).isFalse();
                assertThat(own.get()).isZero();
                assertThat(Stm.atomic(own::get)).isZero();
                assertThat(Stm.snapshot(own::get)).isZero();
                assertThatIllegalStateException().isThrownBy(Stm::retry);
                assertThatIllegalStateException().isThrownBy(() -> Stm.afterCommit(() -> {}));
              });
          assertThat(own.get()).isOne();
        });
    assertThat(own.get()).isOne();
  }

  @Test
  void whatTheBodyReadsIsNoPartOfTheTransaction() {
    Runnable interfere = Others.once(() -> counter.set(5));

    Stm.atomic(
        () -> {
          runs.incrementAndGet();
          own.set(Stm.outside(counter::get) + 1);
          interfere.run();
        });

    Trait.VALIDATES_BY_VALUE.assertCount(runs.get(), 1);
  }

  @Test
  void runsAgainInEachAttempt() {
    Runnable interfere = Others.once(() -> own.set(5));

    Stm.atomic(
        () -> {
          runs.incrementAndGet();
          Stm.outside(() -> counter.add(1));
          int seen = own.get();
          interfere.run();
          own.set(seen + 1);
        });

    assertThat(own.get()).isEqualTo(6);
    assertThat(counter.get()).isEqualTo(runs.get()).isGreaterThan(1);
  }

  @Test
  void exceptionPassesThroughAndResumesTheTransaction() {
    IOException failure = new IOException();
    TxRunnable<IOException> failing =
        () -> {
          counter.set(1);
          throw failure;
        };

    Rollback.after(
        () -> {
          assertThatThrownBy(() -> Stm.outside(failing)).isSameAs(failure);
          own.set(1);
        });

    assertThat(counter.get()).isOne();
    assertThat(own.get()).isZero();
  }

  @Test
  void transactionsInsideItCommitRollBackAndRunHooksOnTheirOwn() {
    TxInt innermost = new TxInt(0);
    List<String> hooks = new ArrayList<>();

    Rollback.after(
        () -> {
          Stm.afterRollback(() -> hooks.add("outer"));
          Stm.outside(
              () -> {
                Stm.atomic(() -> Stm.afterCommit(() -> hooks.add("inner")));
                Rollback.after(
                    () -> {
                      counter.set(1);
                      Stm.outside(() -> Stm.irrevocable(() -> innermost.set(1)));
                    });
              });
        });

    assertThat(hooks).endsWith("inner", "outer");
    assertThat(counter.get()).isZero();
    assertThat(innermost.get()).isOne();
  }

  @Test
  void transactionInsideItCanWait() throws Exception {
    Worker<Void> worker =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      own.set(1);
                      Stm.outside(() -> Stm.atomic(() -> Waiter.retryUnless(counter.get() > 0)));
                    }));
    Waiter.awaitAsleep(worker);

    counter.set(1);

    worker.join();
    assertThat(own.get()).isOne();
  }

  @Test
  void writeWakesASleeperBeforeTheTransactionEnds() throws Exception {
    Waiter waiter = Waiter.until(() -> counter.get() > 0);

    Stm.atomic(
        () -> {
          Stm.outside(() -> counter.set(1));
          assertThat(waiter.join()).isGreaterThan(1);
        });
  }

  @Test
  void writeToWhatTheTransactionHasWrittenDoesNotWaitForIt() {
    Stm.atomic(
        () -> {
          own.set(1);
          if (runs.incrementAndGet() == 1) {
            Stm.outside(() -> own.set(2));
          }
        });

    assertThat(own.get()).isOne();
  }

  @Test
  void writeToWhatTheTransactionHasReadAbortsIt() {
    Stm.atomic(
        () -> {
          int seen = counter.get();
          if (runs.incrementAndGet() == 1) {
            Stm.outside(() -> counter.set(5));
          }
          own.set(seen);
        });

    assertThat(own.get()).isEqualTo(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writeThatAbortsEveryAttemptThrowsAfterAHundred(boolean inABlock) {
    Runnable write = inABlock ? () -> Stm.atomic(() -> counter.add(1)) : () -> counter.add(1);

    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                Stm.atomic(
                    () -> {
                      assertThat(runs.incrementAndGet()).isLessThan(1_000);
                      own.set(counter.get() + 1);
                      Stm.outside(write::run);
                    }))
        .withMessageContaining("Stm.outside");

    assertThat(runs).hasValueGreaterThan(100);
    assertThat(own.get()).isZero();
  }

  @Test
  void inAnIrrevocableBlockItWritesWhileOtherThreadsStayShutOut() throws Exception {
    TxInt others = new TxInt(0);

    Worker<Void> shutOut =
        Stm.irrevocable(
            () -> {
              runs.incrementAndGet();
              own.set(own.get() + 1);
              Worker<Void> writer = Worker.run(() -> others.set(1));
              writer.awaitParked();
              Stm.outside(
                  () -> {
                    counter.add(1);
                    Stm.atomic(() -> counter.add(1));
                    Stm.irrevocable(() -> counter.add(1));
                  });
              Worker.awaitIdle(List.of(writer));
              assertThat(Stm.outside(others::get)).isZero();
              return writer;
            });

    shutOut.join();
    assertThat(runs).hasValue(1);
    assertThat(counter.get()).isEqualTo(3);
  }

  @Test
  void irrevocableBlockThatReadsWhatItHasWrittenOutsideRunsOnce() {
    Stm.irrevocable(
        () -> {
          assertThat(runs.incrementAndGet()).isOne();
          own.get();
          Stm.outside(() -> counter.add(1));
          own.set(counter.get());
        });

    assertThat(runs).hasValue(1);
    assertThat(own.get()).isOne();
  }

  @Test
  void irrevocableBlockThatOverwritesWhatItHasWrittenOutsideRunsOnce() {
    Stm.irrevocable(
        () -> {
          if (runs.incrementAndGet() == 1) {
            own.set(1);
            Stm.outside(() -> own.set(2));
          }
        });

    assertThat(runs).hasValue(1);
    assertThat(own.get()).isOne();
  }

  @Test
  void writeToWhatAnIrrevocableBlockHasReadThrowsAndLeavesItToCommit() {
    Stm.irrevocable(
        () -> {
          runs.incrementAndGet();
          own.set(counter.get() + 1);
          assertThatIllegalStateException()
              .isThrownBy(() -> Stm.outside(() -> counter.set(5)))
              .withMessageContaining("irrevocable");
          assertThatIllegalStateException()
              .isThrownBy(
                  () -> Stm.outside(() -> Stm.atomic(() -> Stm.outside(() -> counter.add(1)))));
        });

    assertThat(runs).hasValue(1);
    assertThat(counter.get()).isZero();
    assertThat(own.get()).isOne();
  }

  @Test
  void waitThatAnIrrevocableBlockWouldMakeEndlessThrows() {
    TxRunnable<RuntimeException> wait = () -> Waiter.retryUnless(counter.get() > 0);

    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.irrevocable(() -> Stm.outside(() -> Stm.atomic(wait))))
        .withMessageContaining("irrevocable");
  }

  @Test
  void inAStarvingTransactionItDoesNotWaitForThatPriority() {
    TxIntArray onePartition = new TxIntArray(2);

    Starving.starve(
        () -> onePartition.get(0),
        () -> onePartition.add(0, 1),
        () -> {
          Internals.prolongPriority();
          Stm.outside(
              () -> {
                onePartition.set(1, 1);
                Stm.irrevocable(() -> counter.set(1));
              });
        });

    assertThat(onePartition.get(1) + counter.get()).isEqualTo(2);
  }

  @Test
  void itTakesAgainTheLocksThatTheTransactionHolds() {
    for (TxLock lock : List.of(new TicketLock(), new AahtmMutex(), new HleLock())) {
      TxRunnable<RuntimeException> section =
          () ->
              Stm.outside(
                  () -> {
                    lock.atomic(() -> counter.set(1));
                    assertThat(lock.tryLock()).isTrue();
                    lock.unlock();
                  });
      counter.set(0);

      lock.atomic(section);
      Stm.atomic(() -> lock.atomic(section));

      assertThat(counter.get()).isOne();
      Others.run(() -> assertThat(lock.tryLock()).isTrue());
    }
  }

  @Test
  void inASnapshotItReadsThePresentAndMayWrite() {
    Trait.SAVES_OLD_VALUES.assume();
    Stm.snapshot(
        () -> {
          Stm.outside(() -> counter.add(1));
          assertThat(Stm.outside(counter::get)).isOne();
          assertThat(Stm.outside(() -> Stm.snapshot(counter::get))).isOne();
          assertThat(counter.get()).isZero();
          assertThatIllegalStateException().isThrownBy(() -> own.set(1));
        });
    assertThat(counter.get()).isOne();
  }

  @Test
  void itEndsAScout() {
    Scouting.run(
        () -> {
          runs.incrementAndGet();
          Stm.outside(() -> counter.set(1));
          return runs.incrementAndGet();
        });

    assertThat(runs).hasValue(1);
    assertThat(counter.get()).isZero();
  }

  @Test
  void itWorksInHooksAndInTheirTransactions() {
    Runnable hook = () -> Rollback.after(() -> Stm.outside(() -> counter.set(counter.get() | 1)));
    Runnable interfere = Others.once(() -> own.set(5));

    Stm.atomic(
        () -> {
          Stm.afterRollback(hook);
          Stm.afterCommit(() -> Stm.outside(() -> counter.add(10)));
          int seen = own.get();
          interfere.run();
          own.set(seen + 1);
        });

    assertThat(counter.get()).isEqualTo(11);
    assertThat(own.get()).isEqualTo(6);
  }
}
