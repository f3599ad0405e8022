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
 * <p>One thread at a time may seal, unseal or grow.
 */
final class ReadIndicator {
  /** Twice the cores, so that a reader that moves soon finds a counter of its own. */
  private static final int MAX_STRIPES = 2 * Integer.highestOneBit(2 * Threads.CORES - 1);

  /** Threads that share an offset move together, which matters only if they share a counter too. */
  private static final int OFFSETS = 8 * MAX_STRIPES;

  /** Once there are others, it serves only while they are sealed, as it lies beside the lock. */
  final ReadCounter last = new ReadCounter(0);

  /** {@link #last}, and then none or a power of two of padded ones. */
  private volatile ReadCounter[] counters = {last};

  /** By thread id, how far the thread has moved. Null while there is only one counter. */
  private volatile byte @Nullable [] offsets;

  /** The counter at which the caller tries first. */
  ReadCounter own() {
    byte[] moved = offsets;
    if (moved == null) {
      return last;
    }
    ReadCounter[] all = counters;
    int id = Threads.id(Thread.currentThread());
    return all[1 + ((id + moved[id & (OFFSETS - 1)]) & (all.length - 2))];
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
    ReadCounter[] all = counters;
    for (int number = 1; number < all.length; number++) {
      if (!all[number].trySeal()) {
        return false;
      }
    }
    return last.trySeal();
  }

  /** Lets readers in, and keeps the writer's own read holds. It makes no call. */
  void unseal() {
    for (ReadCounter counter : counters) {
      int state = counter.state;
      if (state < 0) {
        counter.state = state & ~SEALED;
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

  boolean canGrow() {
    return counters.length <= MAX_STRIPES;
  }

  /** Doubles the padded counters. None may be sealed. */
  void grow() {
    ReadCounter[] old = counters;
    int stripes = Math.min(Math.max(2 * (old.length - 1), 2), MAX_STRIPES);
    ReadCounter[] grown = Arrays.copyOf(old, 1 + stripes);
    for (int number = old.length; number < grown.length; number++) {
      grown[number] = new ReadCounter.Padded(number);
    }
    counters = grown;
    if (offsets == null) {
      offsets = new byte[OFFSETS];
    }
  }

  /** Sends the caller to a counter chosen at random from now on. Racy, as any choice will do. */
  void moveOn() {
    byte[] moved = offsets;
    if (moved != null) {
      int id = Threads.id(Thread.currentThread());
      moved[id & (OFFSETS - 1)] = (byte) ThreadLocalRandom.current().nextInt();
    }
  }
}
