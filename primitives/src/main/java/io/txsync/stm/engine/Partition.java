package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * The unit in which transactions meet: a loose cell, a stripe of an array, or a linked structure.
 * It holds one word of its own, and the metadata of all its words. {@link Partitions} has the
 * operations, since the public cells would inherit any that were here.
 */
public abstract sealed class Partition extends Location permits Location.OfBits, Location.OfRef {
  /**
   * The sequence lock of {@code norec-partitioned}. Other engines leave it at zero.
   *
   * <pre>
   * even  the version of the words, which each commit to one of them raises
   * odd   locked; the other bits are the holder's to choose
   * </pre>
   */
  volatile long sequence;

  /** Null if there are none, as is usual. The array is never changed, only replaced. */
  volatile Attachment @Nullable [] attachments;

  Partition() {}
}
