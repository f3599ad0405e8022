package io.txsync.bench.papers;

import io.txsync.stm.TxCallable;
import java.util.concurrent.CyclicBarrier;

/** How a workload's threads keep out of each other's way. */
public interface Sync {
  /** Runs {@code body} as a critical section or a transaction. */
  <T> T atomic(TxCallable<T, RuntimeException> body);

  /** Whether scouts are to take the cheaper path that the AAHTM paper calls "opt". */
  default boolean optimizesScouts() {
    return false;
  }

  /** Returns a barrier, if this is a kind of barrier. */
  default CyclicBarrier newBarrier(int parties) {
    throw new IllegalStateException("not a barrier");
  }
}
