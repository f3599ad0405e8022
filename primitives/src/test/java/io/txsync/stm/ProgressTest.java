package io.txsync.stm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Gate;
import io.txsync.testing.Load;
import io.txsync.testing.Worker;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** Long, slow and blocked transactions among short ones. */
final class ProgressTest {
  private static final int WORDS = 100_000;

  /** Far more than a transaction needs once writers are held off for it. */
  private static final int MAX_ATTEMPTS = 200;

  private final TxLongArray table = new TxLongArray(WORDS);
  private final AtomicInteger attempts = new AtomicInteger();

  @Test
  void longReaderSeesAConsistentTotalAmongConstantWriters() {
    amongTransfers(() -> assertThat(sum()).isZero());
  }

  @Test
  void longWriterCommitsAmongConstantWriters() {
    amongTransfers(
        () -> {
          for (int i = 0; i < WORDS; i++) {
            table.set(i, table.get(i) + 1);
          }
        });
    assertThat(Stm.atomic(this::sum)).isEqualTo(WORDS);
  }

  @Test
  void bodyThatSleepsCommitsAmongConstantWriters() {
    amongTransfers(
        () -> {
          long seen = table.get(0);
          LockSupport.parkNanos(MILLISECONDS.toNanos(20));
          table.set(0, seen + 1);
        });
    assertThat(Stm.atomic(this::sum)).isOne();
  }

  @Test
  void bodyBlockedInAJdkCallHoldsNobodyUp() throws Exception {
    Gate gate = new Gate();
    Worker<Void> blocked =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      table.set(0, table.get(0) + 1);
                      gate.pass();
                    }));
    gate.awaitArrivals(1);
    try {
      table.set(0, 10);
      Stm.atomic(() -> table.set(0, table.get(0) * 2));
      Stm.irrevocable(() -> table.add(0, 100));
    } finally {
      gate.open();
    }
    blocked.join();
    assertThat(table.get(0)).isEqualTo(121);
  }

  @Test
  void privatizedCellsAreSafeFromTransactionsInFlight() {
    TxRef<TxLong> shared = new TxRef<>(new TxLong(0));
    Others.repeatDuring(
        () -> Stm.atomic(() -> shared.get().add(1)),
        () -> {
          for (int i = 0; i < Load.of(20_000); i++) {
            TxLong mine = shared.get();
            shared.set(new TxLong(0));
            mine.set(-1);
            for (int look = 0; look < 10; look++) {
              assertThat(mine.get()).isEqualTo(-1);
            }
          }
        });
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void millionVirtualThreadsEachRunATransaction() throws Exception {
    ExecutorService executor =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    for (int i = 0; i < Load.of(1_000_000); i++) {
      int word = i % WORDS;
      executor.execute(() -> table.updateAndGet(word, count -> count + 1));
    }
    executor.shutdown();
    assertThat(executor.awaitTermination(80, SECONDS)).isTrue();
    assertThat(Stm.atomic(this::sum)).isEqualTo(Load.of(1_000_000));
  }

  /** Runs {@code body} as a transaction while others move money between the table's two ends. */
  private void amongTransfers(Runnable body) {
    Others.repeatDuring(
        () ->
            Stm.atomic(
                () -> {
                  table.set(0, table.get(0) + 1);
                  table.set(WORDS - 1, table.get(WORDS - 1) - 1);
                }),
        () -> {
          while (table.get(0) == 0) {
            Thread.onSpinWait();
          }
          Stm.atomic(
              () -> {
                assertThat(attempts.incrementAndGet()).as("attempts").isLessThan(MAX_ATTEMPTS);
                body.run();
              });
        });
  }

  private long sum() {
    return IntStream.range(0, WORDS).mapToLong(table::get).sum();
  }
}
