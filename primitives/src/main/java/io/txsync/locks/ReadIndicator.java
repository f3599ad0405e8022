package io.txsync.locks;

import static io.txsync.locks.ReadCounter.SEALED;

import io.txsync.internal.Threads;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The read holds of one lock, spread over counters so that readers on different cores write no
 * common line. It starts as one counter, and grows when readers meet.
 *
 * <p>A writer <em>seals</em> the counters one by one, each while it is zero, and has the lock once
 * it has sealed the last, number 0. A reader that finds its own sealed tries that one. So a reader
 * is counted only if it holds the lock, and refused only if a writer does, which makes both {@code
 * tryLock}s exact. A SNZI would spare the writer the walk, but its root changes whenever a lone
 * reader comes or goes, which is the usual case here.
 *
 * <p>Now and then a writer <em>collapses</em> the indicator: it leaves all but the last counter
 * sealed, until readers meet again. So only a lock whose readers overlap pays for the walk.
 *
 * <p>One thread at a time may seal, unseal or spread.
 */
final class ReadIndicator {
  /** Twice the cores, so that a reader that moves soon finds a counter of its own. */
  private static final int MAX_STRIPES = 2 * Integer.highestOneBit(2 * Threads.CORES - 1);

  /** Threads that share a slot share a counter, so there are several slots for each. */
  private static final int SLOTS = 8 * MAX_STRIPES;

  /** Spreading again costs about as much as two writes, which is little beside this many. */
  static final int WRITES_PER_COLLAPSE = 64;

  /** Once there are others, it serves only while they are sealed, as it lies beside the lock. */
  final ReadCounter last = new ReadCounter(0);

  /** {@link #last}, and then none or a power of two of padded ones. */
  private volatile ReadCounter[] counters = {last};

  /** By thread id, the padded counter to try first. Null while only {@link #last} is in use. */
  private volatile ReadCounter @Nullable [] slots;

  private int writesSinceSpread;

  /** The counter at which the caller tries first. */
  ReadCounter own() {
    ReadCounter[] table = slots;
    return table == null ? last : table[ownSlot()];
  }

  ReadCounter at(int number) {
    return counters[number];
  }

  /** A counter whose first reader is the caller, if there is one. */
  @Nullable ReadCounter findAsFirstReader() {
    for (ReadCounter counter : counters) {
      if (counter.isFirstReader()) {
        return counter;
      }
    }
    return null;
  }

  /** How many holds the caller has as a first reader. */
  int holdsAsFirstReader() {
    int holds = 0;
    for (ReadCounter counter : counters) {
      holds += counter.holdsAsFirstReader();
    }
    return holds;
  }

  /** Seals as many counters as it can, and tells whether that is all. */
  boolean trySeal() {
    if (slots != null) {
      ReadCounter[] all = counters;
      for (int number = 1; number < all.length; number++) {
        if (!all[number].trySeal()) {
          return false;
        }
      }
    }
    return last.trySeal();
  }

  /** Lets readers in, and keeps the writer's own read holds. It makes no call. */
  void unseal() {
    int lastState = last.state;
    if (lastState < 0) {
      last.state = lastState & ~SEALED;
      if (slots != null && ++writesSinceSpread == WRITES_PER_COLLAPSE) {
        slots = null;
      }
    }
    if (slots != null) {
      ReadCounter[] all = counters;
      for (int number = 1; number < all.length; number++) {
        if (all[number].state == SEALED) {
          all[number].state = 0;
        }
      }
    }
  }

  boolean isSealed() {
    return last.state < 0;
  }

  /** Replaces the number of the writer's own read holds, and returns the old one. */
  int exchangeWritersHolds(int holds) {
    int before = last.state & ~SEALED;
    last.state = SEALED | holds;
    return before;
  }

  /** The sum of the counters, each at its own instant. */
  long count() {
    long sum = 0;
    for (ReadCounter counter : counters) {
      sum += counter.state & ~SEALED;
    }
    return sum;
  }

  boolean canSpread() {
    return slots == null || counters.length <= MAX_STRIPES;
  }

  /**
   * Puts the padded counters back in use, or doubles them if they are in use. No writer may have
   * the lock, and {@link #unseal} must follow.
   */
  void spread() {
    if (slots != null || counters.length == 1) {
      grow();
    }
    ReadCounter[] all = counters;
    ReadCounter[] table = new ReadCounter[SLOTS];
    for (int slot = 0; slot < SLOTS; slot++) {
      table[slot] = all[1 + slot % (all.length - 1)];
    }
    writesSinceSpread = 0;
    slots = table;
  }

  /** Sends the caller to a counter chosen at random from now on. Racy, as any choice will do. */
  void moveOn() {
    ReadCounter[] table = slots;
    if (table != null) {
      ReadCounter[] all = counters;
      table[ownSlot()] = all[ThreadLocalRandom.current().nextInt(1, all.length)];
    }
  }

  private void grow() {
    ReadCounter[] old = counters;
    int stripes = Math.min(Math.max(2 * (old.length - 1), 2), MAX_STRIPES);
    ReadCounter[] grown = Arrays.copyOf(old, 1 + stripes);
    for (int number = old.length; number < grown.length; number++) {
      grown[number] = new ReadCounter.Padded(number);
    }
    counters = grown;
  }

  private static int ownSlot() {
    return Threads.id(Thread.currentThread()) & (SLOTS - 1);
  }
}
