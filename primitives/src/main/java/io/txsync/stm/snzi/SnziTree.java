package io.txsync.stm.snzi;

import static io.txsync.stm.snzi.CountingIndicator.countOf;
import static io.txsync.stm.snzi.CountingIndicator.epochOf;
import static io.txsync.stm.snzi.CountingIndicator.pack;

import io.txsync.internal.Backoff;
import io.txsync.internal.Threads;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Word;
import java.util.Arrays;

/**
 * A scalable nonzero indicator with reset (Lev et al., "Anatomy of a Scalable Software
 * Transactional Memory", Figure 2): a root, its one child, and that child's leaves. A node arrives
 * at its parent only to leave zero, and departs only on getting back there, so the root's line is
 * seldom written however many threads come and go.
 */
public final class SnziTree {
  /** As in the paper, while there is a thread to each core. */
  private static final int THREADS_PER_LEAF = 8;

  private final Node[] leaves = new Node[Math.max(2, Threads.CORES / THREADS_PER_LEAF)];

  /** Puts a tree in front of {@code root}. Any number of trees may share one. */
  public SnziTree(Indicator root) {
    Backoff.load(); // which halfway up the tree could overflow the stack
    Node child = new Node(root);
    Arrays.setAll(leaves, unused -> new Node(child));
  }

  /** Where the calling thread arrives. Whoever departs must do so at the same leaf. */
  public Indicator leaf() {
    return leaves[Threads.id(Thread.currentThread()) % leaves.length];
  }

  /**
   * While its count is above zero, it has exactly one arrival of its own at its parent.
   *
   * <p>A thread that loses a race for the count backs off. A leaf stays at zero while its visitor
   * is held up at the parent, so the leaf's other threads follow, and a crowd there feeds itself.
   */
  static final class Node implements Indicator {
    /** Time for the announcer to queue for the parent's line behind some thirty other leaves. */
    private static final long ANNOUNCEMENT_NANOS = 20_000;

    private final Indicator parent;
    private final Word word = new Word(Memory.PLAIN);

    /** Whether somebody is on the way to the parent. A racy hint, which only spares it visits. */
    private boolean announced;

    Node(Indicator parent) {
      this.parent = parent;
    }

    @Override
    public boolean arrive(int epoch) {
      boolean visitedParent = false;
      boolean waited = false;
      int lostRaces = 0;
      while (true) {
        long seen = word.get();
        if (epochOf(seen) == epoch && countOf(seen) > 0) {
          if (word.compareAndSet(seen, seen + 1)) {
            if (visitedParent) {
              parent.depart(epoch); // another thread's visit is the one that counts
            }
            return true;
          }
          Backoff.randomPause(++lostRaces);
        } else if (!visitedParent && announced && !waited) {
          waited = true;
          awaitChange(seen);
        } else if (!visitedParent) {
          announced = true;
          visitedParent = parent.arrive(epoch);
          boolean leftZero = visitedParent && tryLeaveZero(seen, epoch);
          announced = false;
          if (leftZero || !visitedParent) {
            return leftZero;
          }
        } else if (!isCurrent(epoch)) {
          return false; // the reset has wiped the visit out
        } else if (tryLeaveZero(seen, epoch)) {
          return true;
        }
      }
    }

    @Override
    public void depart(int epoch) {
      int lostRaces = 0;
      for (long seen = word.get(); epochOf(seen) == epoch; seen = word.get()) {
        if (word.compareAndSet(seen, seen - 1)) {
          if (countOf(seen) == 1) {
            parent.depart(epoch);
          }
          return;
        }
        Backoff.randomPause(++lostRaces);
      }
    }

    @Override
    public boolean isCurrent(int epoch) {
      return parent.isCurrent(epoch);
    }

    /**
     * Epochs wrap, so they cannot be compared. But if ours is current after {@code seen} was read,
     * any other in there is an old one, and may be overwritten.
     */
    private boolean tryLeaveZero(long seen, int epoch) {
      return (epochOf(seen) == epoch || isCurrent(epoch))
          && word.compareAndSet(seen, pack(epoch, 1));
    }

    private void awaitChange(long seen) {
      long start = System.nanoTime();
      while (word.get() == seen && announced) {
        if (!Threads.spinWithin(start, ANNOUNCEMENT_NANOS)) {
          return;
        }
      }
    }
  }
}
