package io.txsync.stm.runtime;

import io.txsync.internal.Threads;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Which threads may be scouting. Every {@code lock} and {@code unlock} has to ask, so a no must be
 * cheap: a count for each group of threads, and before those one word that says all are zero.
 *
 * <pre>
 * state           meaning
 * 0               nobody scouts
 * OPEN            somebody may
 * CLOSING         one thread is checking that every count is zero
 * CLOSING | OPEN  the same, but a scout has started since, so it will fail
 * </pre>
 *
 * <p>A scout raises its count and then reads the state. A closer changes the state and then reads
 * the counts. All four accesses are volatile, so one of them sees the other, and the state is never
 * 0 between {@link #enter} and {@link #leave}.
 */
final class ActiveScouts {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(int[].class);

  /** Threads that share a slot only cost each other a thread-local look-up and a cache miss. */
  private static final int SLOTS = 64;

  /** 128 bytes between slots, so that a thread's slot stays in its own cache. */
  private static final int STRIDE = 32;

  /** In the first stride, beside the array's length, which every thread reads too. */
  private static final int STATE = 0;

  private static final int OPEN = 1;
  private static final int CLOSING = 2;

  private static final int[] WORDS = new int[(SLOTS + 1) * STRIDE];

  private ActiveScouts() {}

  /** False only if the caller is not between {@link #enter} and {@link #leave}. */
  static boolean mayIncludeCaller() {
    // Plain reads will do: enter has seen or made both words non-zero, and they stay so.
    return isOpen() && WORDS[slot()] != 0;
  }

  static boolean isOpen() {
    return WORDS[STATE] != 0;
  }

  static void enter() {
    WORD.getAndAdd(WORDS, slot(), 1);
    if (((int) WORD.getVolatile(WORDS, STATE) & OPEN) == 0) {
      WORD.getAndBitwiseOr(WORDS, STATE, OPEN);
    }
  }

  static void leave() {
    WORD.getAndAdd(WORDS, slot(), -1);
  }

  /** Unless a thread scouts, spares all the look at their count: some 3 ns a lock and unlock. */
  static void tryClose() {
    // The first look at the counts saves writing, in vain, a line that every lock reads.
    if ((int) WORD.getVolatile(WORDS, STATE) == OPEN
        && isEmpty()
        && WORD.compareAndSet(WORDS, STATE, OPEN, CLOSING)
        && !(isEmpty() && WORD.compareAndSet(WORDS, STATE, CLOSING, 0))) {
      WORD.setVolatile(WORDS, STATE, OPEN);
    }
  }

  private static boolean isEmpty() {
    for (int slot = STRIDE; slot < WORDS.length; slot += STRIDE) {
      if ((int) WORD.getVolatile(WORDS, slot) != 0) {
        return false;
      }
    }
    return true;
  }

  private static int slot() {
    return ((Threads.id(Thread.currentThread()) & (SLOTS - 1)) + 1) * STRIDE;
  }
}
