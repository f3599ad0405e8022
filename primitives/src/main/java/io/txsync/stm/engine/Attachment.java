package io.txsync.stm.engine;

/**
 * Something that a partition's writers must attend to: sleeping transactions, a starving one's
 * priority, or values saved for a snapshot. Writers of other partitions never see it.
 */
public abstract class Attachment {
  /** For the runtime. */
  protected Attachment() {}

  /** Whether it still matters. Once false it stays so, and any thread may then detach it. */
  public abstract boolean isLive();

  /**
   * Whether a writer that holds the partition's lock has to attend to it. Whoever makes this true
   * does so by a volatile write, and then reads memory through the engine, as after attaching.
   */
  public boolean needsAttention() {
    return true;
  }

  /** Whether a writer has to attend to it before it locks, and not only while it holds the lock. */
  public boolean needsPreparation() {
    return needsAttention();
  }
}
