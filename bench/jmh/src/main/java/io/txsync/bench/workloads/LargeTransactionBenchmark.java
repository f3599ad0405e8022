package io.txsync.bench.workloads;

import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Reads and writes each of a thread's own cells in one transaction. An operation is one cell. */
@State(Scope.Thread)
public class LargeTransactionBenchmark {
  private static final int SMALL = 10_000;
  private static final int LARGE = 100_000;

  private final TxLong[] cells =
      Stream.generate(() -> new TxLong(0)).limit(LARGE).toArray(TxLong[]::new);

  @Benchmark
  @OperationsPerInvocation(SMALL)
  public void small() {
    increment(SMALL);
  }

  @Benchmark
  @OperationsPerInvocation(LARGE)
  public void large() {
    increment(LARGE);
  }

  private void increment(int count) {
    Stm.atomic(
        () -> {
          for (int i = 0; i < count; i++) {
            cells[i].set(cells[i].get() + 1);
          }
        });
  }
}
