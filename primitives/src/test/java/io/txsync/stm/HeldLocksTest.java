package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Initializer;
import io.txsync.testing.Worker;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Initializers and {@link Stm#outside} in a transaction that holds a lock. */
@SuppressWarnings("LockNotBeforeTry") // a failure leaves only the test's own lock held
final class HeldLocksTest {
  private static final String PATIENCE = "txsync.irrevocable.patienceMillis";

  private final TxLock held = new TicketLock();
  private final TxInt cell = new TxInt(0);

  @AfterEach
  void restorePatience() {
    System.clearProperty(PATIENCE);
  }

  @Test
  void backingOutOfLocksDoesNotUnwindAnInitializer() throws Exception {
    TxLock busy = new TicketLock();
    Runnable use =
        Initializer.ofNewClass(
            () -> {
              busy.lock();
              busy.unlock();
            });
    busy.lock();
    Worker<Void> worker = Worker.run(() -> Stm.atomic(() -> held.atomic(use::run)));
    Eventually.until("it asks for the lock", () -> worker.isDone() || busy.hasQueuedThreads());
    Thread.sleep(200); // long enough for a transaction to back out of its locks
    busy.unlock();

    worker.join();
  }

  @Test
  void writeOutsideReportsAnIrrevocableBlockThatWantsTheHeldLock() throws Exception {
    System.setProperty(PATIENCE, "50");
    Gate gate = new Gate();
    Worker<Void> writer =
        Worker.run(
            () ->
                held.atomic(
                    () -> {
                      gate.pass();
                      assertThatIllegalStateException()
                          .isThrownBy(() -> Stm.outside(() -> cell.add(1)))
                          .withMessageContaining(PATIENCE);
                    }));
    gate.awaitArrivals(1);
    Worker<Void> irrevocable = Worker.run(() -> Stm.irrevocable(() -> held.atomic(() -> {})));
    Eventually.until("it asks for the lock", held::hasQueuedThreads);

    gate.open();

    writer.join();
    irrevocable.join();
  }
}
