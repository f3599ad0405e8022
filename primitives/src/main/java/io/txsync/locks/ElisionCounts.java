package io.txsync.locks;

import io.txsync.htm.HtmStatus;
import java.util.concurrent.atomic.LongAdder;

/** Counts the outcomes of one lock's transactions, without making its threads share a word. */
final class ElisionCounts {
  private final LongAdder commits = new LongAdder();
  private final LongAdder conflicts = new LongAdder();
  private final LongAdder overflows = new LongAdder();
  private final LongAdder explicit = new LongAdder();
  private final LongAdder other = new LongAdder();
  private final LongAdder fallbacks = new LongAdder();

  void countAttempt(int status) {
    if (status == HtmStatus.COMMITTED) {
      commits.increment();
    } else if (HtmStatus.has(status, HtmStatus.EXPLICIT)) {
      explicit.increment();
    } else if (HtmStatus.has(status, HtmStatus.CAPACITY)) {
      overflows.increment();
    } else if (HtmStatus.has(status, HtmStatus.CONFLICT)) {
      conflicts.increment();
    } else {
      other.increment();
    }
  }

  void countFallback() {
    fallbacks.increment();
  }

  LockStats.Elisions read() {
    return new LockStats.Elisions(
        commits.sum(),
        conflicts.sum(),
        overflows.sum(),
        explicit.sum(),
        other.sum(),
        fallbacks.sum());
  }
}
