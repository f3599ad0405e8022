package io.txsync.barriers;

import io.txsync.internal.PaddedLong;
import io.txsync.internal.StackRoom;

/**
 * The state of a barrier from its creation or a reset until the next reset, in one word.
 *
 * <pre>
 * bit 63  broken; the word never changes again, except to become retired
 * bit 62  retired: broken by a reset, so newcomers belong to the next Phases
 * bit 61  a thread may be parked, so whoever ends the phase needs the stack to wake it
 * then    the phase, in as many bits as are left (30 at least)
 * low     arrivals in this phase; all the parties only while the action runs
 * </pre>
 *
 * <p>A waiter needs nothing but the word to learn its fate, however late it looks: if the phase has
 * moved on, its own tripped, and if not, the broken bit tells. So a phase allocates nothing.
 *
 * <p>Waiters watch the very word that arrivals write. A separate release flag would spare them the
 * misses that early arrivals cause, but add one to every phase; they back off instead.
 */
final class Phases {
  private static final long BROKEN = 1L << 63;
  private static final long RETIRED = 1L << 62;
  private static final long HAS_SLEEPERS = 1L << 61;

  final Sleepers sleepers = new Sleepers();

  private final PaddedLong word = new PaddedLong();
  private final int parties;
  private final long arrivalsMask;
  private final long phaseMask;

  Phases(int parties) {
    this.parties = parties;
    this.arrivalsMask = -1L >>> Long.numberOfLeadingZeros(parties);
    this.phaseMask = ~(BROKEN | RETIRED | HAS_SLEEPERS | arrivalsMask);
  }

  long state() {
    return word.get();
  }

  static boolean isBroken(long state) {
    return (state & BROKEN) != 0;
  }

  static boolean isRetired(long state) {
    return (state & RETIRED) != 0;
  }

  /** How many parties have yet to arrive. */
  int missing(long state) {
    return parties - (int) (state & arrivalsMask);
  }

  boolean isRunningAction(long state) {
    return !isBroken(state) && missing(state) == 0;
  }

  boolean isSamePhase(long state, long other) {
    return ((state ^ other) & phaseMask) == 0;
  }

  /** Whether the phase of {@code earlier} has tripped or broken. */
  boolean hasEnded(long earlier) {
    return hasEnded(earlier, state());
  }

  boolean hasEnded(long earlier, long later) {
    return isBroken(later) || !isSamePhase(later, earlier);
  }

  /** Counts one arrival, if the word is still {@code state}. */
  boolean tryArrive(long state) {
    return word.compareAndSet(state, state + 1);
  }

  /**
   * Called before a thread joins the sleepers. It fails the update of a party that was about to end
   * the phase without checking its stack. One that runs the action has checked already.
   */
  void announceSleeper(long arrival) {
    long state = state();
    while (!hasEnded(arrival, state)
        && !mayHaveSleepers(state)
        && !word.compareAndSet(state, state | HAS_SLEEPERS)) {
      state = state();
    }
  }

  /** Starts the next phase, if the word is still {@code state}. */
  boolean tryTrip(long state) {
    return tryEndPhase(state, ((state | arrivalsMask) + 1) & phaseMask);
  }

  /** Breaks the barrier, if the word is still {@code state}. */
  boolean tryBreak(long state) {
    return tryEndPhase(state, state | BROKEN);
  }

  /** Breaks the barrier for a reset, if the word is still {@code state}. */
  boolean tryRetire(long state) {
    return tryEndPhase(state, state | BROKEN | RETIRED);
  }

  /**
   * Breaks the phase of {@code arrival}, unless it has ended or all parties have arrived. It needs
   * no more stack than arriving did, since it leaves sleepers to the next party if it has to.
   */
  boolean tryBreakPhase(long arrival) {
    for (long state = state(); !hasEnded(arrival, state) && missing(state) > 0; state = state()) {
      if (word.compareAndSet(state, state | BROKEN)) {
        try {
          sleepers.wakeAllOrNone();
        } catch (StackOverflowError noRoom) {
          // They were waiting for another party anyway, and that one will wake them.
        }
        return true;
      }
    }
    return false;
  }

  private boolean tryEndPhase(long state, long next) {
    if ((state & HAS_SLEEPERS) != 0 && !isRunningAction(state)) {
      StackRoom.require(); // for waking them
    }
    if (!word.compareAndSet(state, next)) {
      return false;
    }
    if (mayHaveSleepers(state)) {
      sleepers.wakeAll();
    }
    return true;
  }

  private boolean mayHaveSleepers(long state) {
    return (state & HAS_SLEEPERS) != 0 || isRunningAction(state);
  }
}
