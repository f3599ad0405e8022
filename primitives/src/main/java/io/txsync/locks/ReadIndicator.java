package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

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
  /** The result of {@link #tryArrive} while a writer has the lock. */
  static final int REFUSED = -1;

  /** Added to the result of {@link #tryArrive} if another reader was at that counter. */
  static final int COLLIDED = 1 << 30;

  private static final VarHandle STATE =
      VarHandles.field(MethodHandles.lookup(), Counter.class, "state", int.class);

  /** With the count in the other bits, which under a seal is the writer's own. */
  private static final int SEALED = Integer.MIN_VALUE;

  /** Twice the cores, so that a reader that moves soon finds a counter of its own. */
  private static final int MAX_COUNTERS = 2 * Integer.highestOneBit(2 * Threads.CORES - 1);

  /** A power of two of them. */
  private volatile Counter[] counters = {new Counter()};

  private static class Counter {
    volatile int state;
  }

  /** 128 bytes on from the state, since processors fetch lines in pairs. */
  @SuppressWarnings("UnusedVariable")
  private static final class PaddedCounter extends Counter {
    private long p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11, p12, p13;
  }

  /**
   * Counts a first hold, and returns the number of its counter. Once there are several, number 0
   * serves only while the others are sealed, as it lies beside the lock's other fields.
   */
  int tryArrive(int probe) {
    Counter[] all = counters;
    int number = probe & (all.length - 1);
    int collided = number == 0 && all.length > 1 ? COLLIDED : 0;
    while (true) {
      int state = all[number].state;
      if (state >= 0) {
        if (STATE.compareAndSet(all[number], state, plusOne(state))) {
          return number | (state == 0 ? collided : COLLIDED);
        }
        collided = COLLIDED;
      } else if (number == 0) {
        return REFUSED;
      } else {
        number = 0;
      }
    }
  }

  /** Counts a hold of a thread that has one at that counter, or that keeps all writers out. */
  void arriveAgain(int number) {
    Counter counter = counters[number];
    int state;
    do {
      state = counter.state;
    } while (!STATE.compareAndSet(counter, state, plusOne(state)));
  }

  /** Takes a hold off its counter, and tells whether that was the last there. */
  boolean depart(int number) {
    return (int) STATE.getAndAdd(counters[number], -1) == 1;
  }

  /** Seals as many counters as it can, and tells whether that is all. */
  boolean trySeal() {
    Counter[] all = counters;
    for (int number = all.length - 1; number >= 0; number--) {
      int state = all[number].state;
      if (state > 0 || (state == 0 && !STATE.compareAndSet(all[number], 0, SEALED))) {
        return false;
      }
    }
    return true;
  }

  /** Lets readers in, and keeps the writer's own read holds. It makes no call. */
  void unseal() {
    for (Counter counter : counters) {
      int state = counter.state;
      if (state < 0) {
        counter.state = state & ~SEALED;
      }
    }
  }

  boolean isSealed() {
    return counters[0].state < 0;
  }

  /** Replaces the number of the writer's own read holds, and returns the old one. */
  int exchangeWritersHolds(int holds) {
    Counter last = counters[0];
    int before = last.state & ~SEALED;
    last.state = SEALED | holds;
    return before;
  }

  /** The sum of the counters, each at its own instant. */
  long count() {
    long sum = 0;
    for (Counter counter : counters) {
      sum += counter.state & ~SEALED;
    }
    return sum;
  }

  boolean canGrow() {
    return counters.length < MAX_COUNTERS;
  }

  /** Doubles the counters, none of which may be sealed. */
  void grow() {
    Counter[] old = counters;
    Counter[] grown = Arrays.copyOf(old, Math.min(2 * old.length, MAX_COUNTERS));
    for (int number = old.length; number < grown.length; number++) {
      grown[number] = new PaddedCounter();
    }
    counters = grown;
  }

  private static int plusOne(int state) {
    if ((state & ~SEALED) == Integer.MAX_VALUE) {
      throw new Error("the read lock is held 2147483647 times, which is the most it can count");
    }
    return state + 1;
  }
}
