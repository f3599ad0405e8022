package io.txsync.htm.sim.hybrid;

import io.txsync.internal.Threads;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.Word;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/**
 * The version of memory in Hybrid NOrec: a sequence lock that software takes, and counters on which
 * hardware signals its commits. With no counters, hardware advances the sequence lock itself.
 *
 * <p>The number of counters in use is the top of the sequence lock's word. So changing it aborts
 * every hardware transaction that has chosen a counter, and makes every software one validate.
 */
final class CommitClock {
  private static final int COUNT_SHIFT = 54;
  private static final long VERSION = (1L << COUNT_SHIFT) - 1;

  final Word sequence;
  private final Word[] counters;

  CommitClock(Memory memory, int inUse, int most) {
    this.sequence = new Word(memory);
    this.counters = Stream.generate(() -> new Word(memory)).limit(most).toArray(Word[]::new);
    sequence.setRelease((long) inUse << COUNT_SHIFT);
  }

  static boolean isLocked(long word) {
    return (word & 1) != 0;
  }

  static int countersInUse(long word) {
    return (int) (word >>> COUNT_SHIFT);
  }

  /** The paper's HW_VALIDATE: waits until software is not storing, and returns the word. */
  long awaitUnlocked() {
    long word = sequence.get();
    for (int round = 0; isLocked(word); word = sequence.get()) {
      round = Protocol.idle(round);
    }
    return word;
  }

  /** What the calling thread's hardware commit advances by two. */
  Word signalFor(long word) {
    int inUse = countersInUse(word);
    return inUse == 0 ? sequence : counters[Threads.id(Thread.currentThread()) % inUse];
  }

  /** Counters only grow, so two sums are equal only if no counter has changed between them. */
  long sumOfCounters(long word) {
    long sum = 0;
    for (int i = 0; i < countersInUse(word); i++) {
      sum += counters[i].get();
    }
    return sum;
  }

  /** Changes the number of counters, within its limits, unless somebody is in the way. */
  void tryResize(IntUnaryOperator change) {
    long word = sequence.get();
    int wanted = Math.max(1, Math.min(change.applyAsInt(countersInUse(word)), counters.length));
    if (!isLocked(word) && wanted != countersInUse(word)) {
      sequence.compareAndSet(word, (long) wanted << COUNT_SHIFT | ((word & VERSION) + 2));
    }
  }
}
