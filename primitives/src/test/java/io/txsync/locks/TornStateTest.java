package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxRunnable;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The hazards of lazy subscription: a sandbox contains them, and an opaque lock never meets them.
 */
@SuppressWarnings("LockNotBeforeTry")
class TornStateTest {
  /** With room for any number of reads, so that capacity is not what ends a loop. */
  private final Htm htm = Htm.light(Integer.MAX_VALUE, 512);

  private final AtomicBoolean hazardReached = new AtomicBoolean();
  private final TxInt x = new TxInt(0);
  private final TxInt y = new TxInt(0);

  /** The lecture slides' {@code method_table[next_method]}. */
  @ParameterizedTest(name = "sandboxed: {0}")
  @ValueSource(booleans = {true, false})
  void dispatchOutOfRangeThrowsNothingAndCommitsNothing(boolean sandboxed) throws Exception {
    TxInt nextMethod = new TxInt(1);
    Runnable[] methodTable = {() -> x.add(1), () -> y.add(1)};
    runBetween(
        sandboxed,
        () -> nextMethod.set(2),
        () -> nextMethod.set(0),
        () -> {
          int index = nextMethod.get();
          nextMethod.set((index + 1) % methodTable.length);
          hazardIf(index >= methodTable.length);
          methodTable[index].run();
        });
    assertThat(List.of(x.get(), y.get(), nextMethod.get())).containsExactly(1, 0, 1);
  }

  /** Figure 1 of the AAHTM paper: the wild jump lands on a commit instruction. */
  @ParameterizedTest(name = "sandboxed: {0}")
  @ValueSource(booleans = {true, false})
  void strayCommitFromATornStateCommitsNothing(boolean sandboxed) throws Exception {
    TxInt ready = new TxInt(0);
    TxInt pointer = new TxInt(0);
    AtomicBoolean ranOn = new AtomicBoolean();
    Runnable wild =
        () -> {
          hazardIf(true);
          htm.commit();
          ranOn.set(true);
        };
    Runnable[] targets = {wild, () -> {}};
    runBetween(
        sandboxed,
        () -> {
          x.add(1);
          ready.set(1);
        },
        () -> {
          pointer.set(1);
          y.add(1);
        },
        () -> {
          x.add(1);
          if (ready.get() == 0) {
            ready.set(1);
            pointer.set(1);
          }
          targets[pointer.get()].run();
          y.add(1);
        });
    assertThat(ranOn).isFalse();
    assertThat(List.of(x.get(), y.get())).containsOnly(2);
  }

  @ParameterizedTest(name = "sandboxed: {0}")
  @ValueSource(booleans = {true, false})
  void loopOnTornCellsEnds(boolean sandboxed) throws Exception {
    runBetween(
        sandboxed,
        () -> x.set(1),
        () -> y.set(1),
        () -> {
          while (x.get() != y.get()) {
            hazardIf(true);
          }
        });
  }

  @ParameterizedTest(name = "sandboxed: {0}")
  @ValueSource(booleans = {true, false})
  void writeDerivedFromATornStateIsNotCommitted(boolean sandboxed) throws Exception {
    TxInt difference = new TxInt(-1);
    runBetween(
        sandboxed,
        () -> x.set(1),
        () -> y.set(1),
        () -> {
          difference.set(x.get() - y.get());
          hazardIf(difference.get() != 0);
        });
    assertThat(difference.get()).isZero();
  }

  @Test
  void tornResultIsNotReturnedEvenIfTheLockIsFreeByTheCommit() throws Exception {
    TxLock lock = newLock(true);
    Gate hasRead = new Gate();
    lock.lock();
    x.set(1);
    Worker<Integer> section =
        Worker.call(
            () ->
                lock.atomic(
                    () -> {
                      int difference = x.get() - y.get();
                      hazardIf(difference != 0);
                      hasRead.pass();
                      return difference;
                    }));
    hasRead.awaitArrivals(1);
    y.set(1);
    lock.unlock();
    hasRead.open();
    assertThat(section.join()).isZero();
    assertThat(hazardReached).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void onlyASandboxedSectionSeesHalfTheWorkOfAHolderThatCameLater(Elision elision)
      throws Exception {
    TxLock lock = elision.newLock();
    Gate begun = new Gate();
    Worker<Void> section =
        Worker.run(
            () ->
                lock.atomic(
                    () -> {
                      int seen = y.get();
                      begun.pass();
                      hazardIf(x.get() != seen);
                    }));
    begun.awaitArrivals(1);
    lock.lock();
    x.set(1);
    begun.open();
    Eventually.until("the section gives up", () -> lock.hasQueuedThreads() || section.isDone());
    y.set(1);
    lock.unlock();
    section.join();
    assertThat(hazardReached.get()).isEqualTo(elision == Elision.SANDBOXED);
  }

  /** Attempts {@code body} between the two halves of a holder's work, and then lets it finish. */
  private void runBetween(
      boolean sandboxed, Task firstHalf, Task secondHalf, TxRunnable<RuntimeException> body)
      throws Exception {
    TxLock lock = newLock(sandboxed);
    lock.lock();
    firstHalf.run();
    List<Integer> before = List.of(x.get(), y.get());
    Worker<Void> section = enqueue(lock, () -> lock.atomic(body));
    assertThat(List.of(x.get(), y.get())).isEqualTo(before);
    secondHalf.run();
    lock.unlock();
    section.join();
    assertThat(hazardReached.get()).as("hazard reached").isEqualTo(sandboxed);
    assertThat(lock.stats().aborts()).isOne();
    assertThat(lock.stats().commits()).isZero();
  }

  private TxLock newLock(boolean sandboxed) {
    RetryPolicy once = RetryPolicy.fixed(1).withoutLemmingWait();
    return sandboxed
        ? LazySubscriptionLock.sandboxed(once, new TicketLock(), htm)
        : new LazySubscriptionLock(once, new TicketLock(), htm);
  }

  private void hazardIf(boolean reached) {
    if (reached) {
      hazardReached.set(true);
    }
  }
}
