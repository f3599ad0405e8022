package io.txsync.stm.orec;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.WordLog;

/**
 * Maps each word to one of a table of ownership records. Words that share one conflict falsely,
 * which costs time and nothing else.
 */
public final class Orecs {
  /** As in the TL2 library. At 8 MB, two given words share a record once in a million. */
  private static final int BITS = 20;

  /** The size of the table. */
  public static final int COUNT = 1 << BITS;

  private Orecs() {}

  /** A word's record. Neighbouring words get neighbouring ones, as they would by address. */
  public static int of(Location location, int index) {
    return ((RawMemory.hashOf(location) >>> (Integer.SIZE - BITS)) + index) & (COUNT - 1);
  }

  /** The record of the word at {@code position}. */
  public static int of(WordLog log, int position) {
    return of(log.locationAt(position), log.indexAt(position));
  }
}
