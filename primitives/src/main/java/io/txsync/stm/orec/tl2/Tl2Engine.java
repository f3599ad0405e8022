package io.txsync.stm.orec.tl2;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.Words;
import io.txsync.stm.orec.Orecs;
import java.lang.invoke.VarHandle;

/**
 * TL2's metadata: a clock, and a table of versioned locks.
 *
 * <pre>
 * even  free; half of it is the time of the last commit to the record's words
 * odd   locked; half of it is the record's position in its holder's list
 * </pre>
 */
final class Tl2Engine implements Engine {
  /** How a writer gets its time. */
  enum Variant {
    /** It tries once to advance the clock, and shares the new time with any rival. */
    GV4,

    /** It takes the next time and leaves the clock alone. A reader who meets that advances it. */
    GV5,

    /** As GV4 one time in 32, and otherwise as GV5. */
    GV6,

    /** It takes a ticket from the clock, and finishes in that order. */
    ORD
  }

  final Variant variant;
  final Memory memory;
  final Words orecs;
  final Word clock;

  /** For Ord. */
  final CompletionOrder completionOrder;

  Tl2Engine(Variant variant, Memory memory) {
    this.variant = variant;
    this.memory = memory;
    this.orecs = memory.newWords(Orecs.COUNT);
    this.clock = new Word(memory);
    this.completionOrder = new CompletionOrder(memory);
  }

  static boolean isLocked(long word) {
    return (word & 1) != 0;
  }

  static long timeOf(long word) {
    return word >>> 1;
  }

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return variant == Variant.ORD
        ? new OrdProtocol(transaction, this)
        : new Tl2Protocol(transaction, this);
  }

  @Override
  public boolean confirms(WordLog reads, int position) {
    awaitUnlocked(Orecs.of(reads, position));
    return reads.matchesMemoryAt(position);
  }

  /** Once the clock has caught up with the record, no later commit can leave it as it is now. */
  @Override
  public long stampOf(Location location, int index) {
    long word = awaitUnlocked(Orecs.of(location, index));
    if (variant == Variant.GV5 || variant == Variant.GV6) {
      advanceClockTo(timeOf(word));
      long again = awaitUnlocked(Orecs.of(location, index));
      return again == word ? word : -1;
    }
    return word;
  }

  @Override
  public boolean validate(Location location, int index, long stamp) {
    return validate(Orecs.of(location, index), stamp);
  }

  boolean validate(int orec, long word) {
    VarHandle.acquireFence(); // the caller's load may not move below the next one
    return orecs.get(orec) == word;
  }

  long awaitUnlocked(int orec) {
    long word = orecs.get(orec);
    for (int round = 0; isLocked(word); word = orecs.get(orec)) {
      round = Protocol.idle(round);
    }
    return word;
  }

  /** A record is one ahead of the clock at most, so if this fails a rival has done it. */
  void advanceClockTo(long time) {
    if (clock.get() < time) {
      clock.compareAndSet(time - 1, time);
    }
  }
}
