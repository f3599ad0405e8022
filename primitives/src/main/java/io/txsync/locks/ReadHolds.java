package io.txsync.locks;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The read holds of one thread that no {@link ReadIndicator} has noted for it, as a hash table with
 * linear probing.
 *
 * <p>It is a bare {@code long[]}, keyed by a number for each lock. So a thread keeps neither a lock
 * nor this class's loader alive, a hold allocates nothing, and the lock can note one with plain
 * stores, which cannot overflow the stack.
 *
 * <pre>
 * [SIZE]      how many locks it holds
 * [slot]      a lock's key, or 0
 * [slot + 1]  the holds times ONE_HOLD, plus the number of their counter; or 0
 * </pre>
 */
final class ReadHolds {
  static final int SIZE = 0;
  static final long ONE_HOLD = 1L << Integer.SIZE;

  private static final int FIRST_SLOT = 1;

  /** Room for two locks at once, at half full. */
  private static final int INITIAL_CAPACITY = 4;

  /** 2^64 over the golden ratio. It is odd, so its multiples are distinct, and well spread. */
  private static final long KEY_STEP = 0x9E3779B97F4A7C15L;

  private static final AtomicLong LAST_KEY = new AtomicLong();
  private static final ThreadLocal<long @Nullable []> TABLES = new ThreadLocal<>();

  private ReadHolds() {}

  static long newKey() {
    return LAST_KEY.addAndGet(KEY_STEP);
  }

  /** The caller's table, or null if it has never needed one. */
  static long @Nullable [] existing() {
    return TABLES.get();
  }

  /** The caller's table, with room for one more lock. */
  static long[] withRoom() {
    long[] table = TABLES.get();
    return table != null && 2 * table[SIZE] < capacityOf(table) ? table : grow(table);
  }

  /** The slot that has {@code key}, or else the empty one where it belongs. */
  static int slotOf(long[] table, long key) {
    int mask = capacityOf(table) - 1;
    int position = (int) (key >>> Integer.SIZE) & mask;
    while (table[FIRST_SLOT + 2 * position] != key && table[FIRST_SLOT + 2 * position] != 0) {
      position = (position + 1) & mask;
    }
    return FIRST_SLOT + 2 * position;
  }

  /** Frees a slot whose holds are zero. It makes no call. */
  static void remove(long[] table, int slot) {
    int mask = (table.length - FIRST_SLOT) / 2 - 1;
    int gap = (slot - FIRST_SLOT) / 2;
    for (int next = (gap + 1) & mask; table[FIRST_SLOT + 2 * next] != 0; next = (next + 1) & mask) {
      int home = (int) (table[FIRST_SLOT + 2 * next] >>> Integer.SIZE) & mask;
      if (((next - home) & mask) >= ((next - gap) & mask)) { // a search for it would end at the gap
        table[FIRST_SLOT + 2 * gap] = table[FIRST_SLOT + 2 * next];
        table[FIRST_SLOT + 2 * gap + 1] = table[FIRST_SLOT + 2 * next + 1];
        gap = next;
      }
    }
    table[FIRST_SLOT + 2 * gap] = 0;
    table[FIRST_SLOT + 2 * gap + 1] = 0;
    table[SIZE]--;
  }

  private static long[] grow(long @Nullable [] old) {
    long[] table =
        new long[FIRST_SLOT + 2 * (old == null ? INITIAL_CAPACITY : 2 * capacityOf(old))];

    for (int from = FIRST_SLOT; old != null && from < old.length; from += 2) {
      if (old[from] != 0) {
        System.arraycopy(old, from, table, slotOf(table, old[from]), 2);
        table[SIZE]++;
      }
    }
    TABLES.set(table);
    return table;
  }

  private static int capacityOf(long[] table) {
    return (table.length - FIRST_SLOT) >> 1;
  }
}
