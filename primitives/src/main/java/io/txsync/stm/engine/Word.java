package io.txsync.stm.engine;

/** One of {@link Words} with a cache line to itself. */
public final class Word {
  /** 128 bytes on each side: many processors fetch 64-byte lines in pairs. */
  public static final int INDEX = 16;

  private final Words words;

  /** Starts at zero. */
  public Word(Memory memory) {
    this.words = memory.newWords(2 * INDEX + 1);
  }

  /** Where the word is, at {@link #INDEX}. */
  public Location location() {
    return words;
  }

  /** A volatile read. */
  public long get() {
    return words.get(INDEX);
  }

  /** A write that publishes the caller's earlier ones. */
  public void setRelease(long value) {
    words.setRelease(INDEX, value);
  }

  /** A volatile compare-and-set. */
  public boolean compareAndSet(long expected, long value) {
    return words.compareAndSet(INDEX, expected, value);
  }

  /** A volatile addition, which returns the old value. */
  public long getAndAdd(long amount) {
    return words.getAndAdd(INDEX, amount);
  }
}
