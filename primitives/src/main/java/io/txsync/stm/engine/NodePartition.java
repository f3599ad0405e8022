package io.txsync.stm.engine;

/**
 * The partition of a linked structure's nodes. Its own word is free for their count.
 *
 * <p>A node refers to it through a {@link Generation}, which tells a snapshot whether the node is
 * too young to be reached from its instant. Without that, an open snapshot would keep every node
 * and element that passes through a queue.
 */
public abstract class NodePartition extends Location.OfBits {
  /** The nodes made between two calls of {@link Partitions#startGeneration}. */
  record Generation(NodePartition partition, long number) {}

  /** Replaced under the lock. A stale read only makes a node seem older than it is. */
  Generation generation;

  /** Starts out holding {@code count}. */
  @SuppressWarnings("this-escape") // the record only stores it
  protected NodePartition(long count) {
    super(count);
    this.generation = new Generation(this, 0);
  }
}
