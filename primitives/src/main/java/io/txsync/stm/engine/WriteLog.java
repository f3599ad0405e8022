package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/** A transaction's buffered writes, one entry for each word. */
public interface WriteLog extends WordLog {
  /**
   * Stores every value. The caller keeps other writers away from these words. A stack overflow
   * comes before any store, if at all.
   */
  void copyToMemory();

  /** As {@link #copyToMemory()}, for the word at {@code position} alone. */
  void copyToMemory(int position);

  /** Buffers a value. */
  void put(Location location, int index, long bits, @Nullable Object ref);
}
