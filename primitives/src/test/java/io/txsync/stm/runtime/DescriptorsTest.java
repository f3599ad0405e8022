package io.txsync.stm.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.Eventually;
import java.lang.ref.Cleaner;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

final class DescriptorsTest {
  private final TxInt cell = new TxInt(0);

  @Test
  void descriptorThatHasSurvivedACollectionIsReplacedAfterItsTransaction() throws Exception {
    Transaction first = Descriptors.own();
    Eventually.until(
        "a collection runs",
        () -> {
          System.gc();
          return first.hasAged();
        });
    assertThat(Stm.atomic(Descriptors::active)).isSameAs(first);
    assertThat(Stm.atomic(Descriptors::active)).isNotNull().isNotSameAs(first);
  }

  /** The state is that of a transaction which had no stack left to run its hooks. */
  @Test
  void leftoverHookKnowsWhenItIsInATransaction() {
    Transaction own = Descriptors.own();
    AtomicReference<Boolean> seemedIdle = new AtomicReference<>();
    own.committed = true;
    own.extended().hooks.add(() -> seemedIdle.set(Stm.atomic(Descriptors::isIdle)), true);
    assertThat(Descriptors.isIdle()).isTrue();

    Completion.settleLeftovers(own);

    assertThat(seemedIdle).hasValue(false);
  }

  @Test
  void threadWhoseSlotIsTakenFindsItsOwnTransaction() throws Exception {
    Transaction own = Descriptors.own();
    FutureTask<Transaction> task = new FutureTask<>(() -> Stm.atomic(Descriptors::active));

    threadWithTheCallersSlot(task).start();

    assertThat(task.get()).isNotNull().isNotSameAs(own);
  }

  /** A cleaner's thread has its thread-locals erased before each action. */
  @Test
  void bodyStaysInItsTransactionOnAThreadWhoseLocalsWereErased() throws Exception {
    Cleaner cleaner = Cleaner.create();
    AtomicInteger actions = new AtomicInteger();
    AtomicInteger inTransaction = new AtomicInteger();
    AtomicReference<Transaction> kept = new AtomicReference<>();
    Runnable action =
        () -> {
          if (Stm.atomic(() -> staysInTransactionWhenItsSlotIsTaken(kept))) {
            inTransaction.incrementAndGet();
          }
          actions.incrementAndGet();
        };
    for (int i = 0; i < 2; i++) {
      cleaner.register(new Object(), action);
    }
    Eventually.until(
        "both actions run",
        () -> {
          System.gc();
          return actions.get() == 2 || waitFor(actions);
        });
    assertThat(inTransaction).hasValue(2);
  }

  /** Another collection between the two actions would replace the descriptor. */
  private static boolean waitFor(AtomicInteger actions) {
    long deadline = System.nanoTime() + 500_000_000;
    while (actions.get() < 2 && System.nanoTime() - deadline < 0) {
      Thread.onSpinWait();
    }
    return actions.get() == 2;
  }

  private boolean staysInTransactionWhenItsSlotIsTaken(AtomicReference<Transaction> kept) {
    if (kept.compareAndSet(null, Descriptors.active())) {
      return Stm.inTransaction();
    }
    Thread rival = threadWithTheCallersSlot(() -> Stm.atomic(cell::get));
    rival.start();
    while (rival.isAlive()) {
      Thread.onSpinWait();
    }
    return Stm.inTransaction();
  }

  private static Thread threadWithTheCallersSlot(Runnable task) {
    long id = Thread.currentThread().getId();
    Thread rival;
    do {
      rival = new Thread(task);
    } while ((rival.getId() - id) % 1024 != 0);
    return rival;
  }
}
