package io.txsync.stm;

import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Word;
import io.txsync.stm.snzi.CountingIndicator;
import io.txsync.stm.snzi.Indicator;
import io.txsync.stm.snzi.SnziTree;

/**
 * A scalable nonzero indicator: a counter that only tells whether it is zero.
 *
 * <pre>{@code
 * Snzi.Arrival reading = readers.arrive();
 * try {
 *   if (!writing) read(); // a writer sets the flag, and then waits for !readers.isNonZero()
 * } finally {
 *   reading.depart();
 * }
 * }</pre>
 *
 * <p>Threads arrive at the leaves of a tree, and only a change between zero and nonzero goes
 * further up. So while the indicator stays nonzero, threads at different leaves share no written
 * cache line, and {@link #isNonZero} hits in the cache. With few threads, an {@code AtomicLong} is
 * faster. Every method is lock-free and linearizable, with the memory effects of a volatile access.
 *
 * <p>This is the SNZI-R of Lev et al., "Anatomy of a Scalable Software Transactional Memory". It is
 * not a cell, and takes no part in transactions.
 */
public final class Snzi {
  private final CountingIndicator root = new CountingIndicator(new Word(Memory.PLAIN));
  private final SnziTree tree = new SnziTree(root);

  /** Creates an indicator at zero. */
  public Snzi() {}

  /** Makes the indicator nonzero until the result departs, or a {@link #reset}. */
  public Arrival arrive() {
    Indicator leaf = tree.leaf();
    int epoch = root.epoch();
    Arrival arrival = new Arrival(leaf, epoch); // first, as it may fail
    // An arrival that a reset cuts short counts as having come before it. It may have been seen
    // already, so a second try would take effect twice.
    arrival.reachedLeaf = leaf.arrive(epoch);
    return arrival;
  }

  /** Whether anybody has arrived since the last reset, and not departed. */
  public boolean isNonZero() {
    return root.isNonZero();
  }

  /** Makes the indicator zero. Those who have arrived may still depart, with no effect. */
  public void reset() {
    root.reset();
  }

  @Override
  public String toString() {
    return super.toString() + (isNonZero() ? "[nonzero]" : "[zero]");
  }

  /** One arrival. It may be handed to another thread, but only one at a time may use it. */
  public static final class Arrival {
    private final Indicator leaf;
    private final int epoch;
    private boolean reachedLeaf;
    private boolean departed;

    private Arrival(Indicator leaf, int epoch) {
      this.leaf = leaf;
      this.epoch = epoch;
    }

    /**
     * Takes the arrival back.
     *
     * @throws IllegalStateException if that has been done already
     */
    public void depart() {
      if (departed) {
        throw new IllegalStateException("this arrival has already departed");
      }
      departed = true;
      if (reachedLeaf) {
        leaf.depart(epoch);
      }
    }
  }
}
