package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * How software reaches cells and metadata. This class does so directly. A simulator's subclass
 * shows each access to its hardware transactions, so that the same protocol can run beside them.
 */
public class Memory {
  /** The memory of a process with no hardware transactions. */
  public static final Memory PLAIN = new Memory();

  /** For simulators. */
  protected Memory() {}

  /** Returns zeroed metadata. */
  public Words newWords(int length) {
    return new Words(length);
  }

  /** A racy read of a numeric word. */
  public long loadBits(Location location, int index) {
    return location.loadBits(index);
  }

  /** A racy read of a reference word. */
  public @Nullable Object loadRef(Location location, int index) {
    return location.loadRef(index);
  }

  /** As {@link WriteLog#copyToMemory()}. */
  public void store(WriteLog writes) {
    writes.copyToMemory();
  }
}
