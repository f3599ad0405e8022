package io.txsync.locks;

import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One of a {@link ReadIndicator}'s counts of read holds.
 *
 * <p>The thread that takes it from zero is its <em>first reader</em>, and has its holds noted here.
 * Only other threads need {@link ReadHolds}, which takes a thread-local.
 */
class ReadCounter {
  /** In the state, with the count in the other bits. Under a seal, that is the writer's own. */
  static final int SEALED = Integer.MIN_VALUE;

  private static final VarHandle STATE =
      VarHandles.field(MethodHandles.lookup(), "state", int.class);

  /** Its place among the indicator's counters. */
  final int number;

  volatile int state;

  /**
   * Plain, yet exact for that thread, which sets it after arriving and clears it before leaving.
   */
  private @Nullable Thread firstReader;

  private int firstReadersHolds;

  ReadCounter(int number) {
    this.number = number;
  }

  /** Counts a hold of the caller's as the first reader, if the count is zero and not sealed. */
  final boolean tryArriveFirst() {
    Thread reader = Thread.currentThread();
    if (state != 0 || !STATE.compareAndSet(this, 0, 1)) {
      return false;
    }
    firstReader = reader;
    firstReadersHolds = 1;
    return true;
  }

  /** Counts a hold, unless this is sealed and the caller does not {@code ignoreSeal}. */
  final boolean tryArrive(boolean ignoreSeal) {
    for (int seen = state; seen >= 0 || ignoreSeal; seen = state) {
      if ((seen & ~SEALED) == Integer.MAX_VALUE) {
        throw new Error("the read lock is held 2147483647 times, which is the most it can count");
      }
      if (STATE.compareAndSet(this, seen, seen + 1)) {
        return true;
      }
    }
    return false;
  }

  /** Takes a hold off, and tells whether that was the last. */
  final boolean depart() {
    return (int) STATE.getAndAdd(this, -1) == 1;
  }

  final boolean isFirstReader() {
    return firstReader == Thread.currentThread();
  }

  final int holdsAsFirstReader() {
    return isFirstReader() ? firstReadersHolds : 0;
  }

  final void arriveAgainAsFirst() {
    tryArrive(true);
    firstReadersHolds++;
  }

  /** As {@link #depart}, for the first reader. */
  final boolean departAsFirst() {
    Thread reader = firstReader;
    int holds = firstReadersHolds;
    if (holds == 1) {
      firstReader = null;
    } else {
      firstReadersHolds = holds - 1;
    }
    try {
      return depart();
    } catch (VirtualMachineError noRoom) {
      firstReader = reader;
      firstReadersHolds = holds;
      throw noRoom;
    }
  }

  /** Seals this if it is at zero, and tells whether it is sealed now. */
  final boolean trySeal() {
    int seen = state;
    return seen < 0 || (seen == 0 && STATE.compareAndSet(this, 0, SEALED));
  }

  /** 128 bytes in all, since counters lie side by side and processors fetch lines in pairs. */
  @SuppressWarnings("UnusedVariable")
  static final class Padded extends ReadCounter {
    private long p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11;

    Padded(int number) {
      super(number);
    }
  }
}
