package io.txsync.bench.stress.workloads;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.CacheLineHtm;
import io.txsync.stm.TxLong;
import java.util.List;
import java.util.stream.Stream;

/** Forces aborts: it makes a transaction too large for the hardware, or orders one to fail. */
final class Ballast {
  /** More than {@code Htm.light()} can write, and at a line for each, more than any L1 holds. */
  private static final int WORDS = 600;

  private static final int[] STATUSES = {
    0, HtmStatus.CAPACITY, HtmStatus.CONFLICT | HtmStatus.RETRY, HtmStatus.explicit(9)
  };

  private final List<TxLong> words = Stream.generate(() -> new TxLong(0)).limit(WORDS).toList();

  /** Returns a size that seldom is the costly whole, and often overflows the smaller back ends. */
  static int someWords(Worker worker) {
    return worker.oneIn(16) ? WORDS : 1 + worker.below(48);
  }

  /**
   * Now and then makes the cache-line model abort its next transaction. The caller may start none,
   * so orders must be rare enough not to pile up.
   */
  static void forceAborts(Htm htm, Worker worker) {
    if (htm instanceof CacheLineHtm lines && worker.oneIn(512)) {
      lines.forceAborts(1, worker.below(6), STATUSES[worker.below(STATUSES.length)]);
    }
  }

  /** Writes some words, and keeps their sum at zero. Call it in a transaction. */
  void touch(int count) {
    for (TxLong word : words.subList(1, count)) {
      word.set(word.get() + 1);
    }
    words.get(0).add(1 - count);
  }

  void check() {
    Violation.requireEqual(0, words.stream().mapToLong(TxLong::get).sum(), "a large write's sum");
  }
}
