package io.txsync.stm.runtime;

import io.txsync.stm.engine.Event;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * One descriptor's share of the process's {@link Event} counts.
 *
 * <p>An atomic increment would add a third to the shortest transactions. So the counts are in rows,
 * and a descriptor that finds a free row is its only writer until the collector takes the
 * descriptor. The last increment happens-before that, by the reachability fence that ends each
 * transaction. The others share a second set of rows, and increment atomically.
 */
@SuppressWarnings("EnumOrdinal") // the column of an event, which never leaves this class
public final class StatsCounters {
  private static final VarHandle COUNT = MethodHandles.arrayElementVarHandle(long[].class);

  /** Only so many threads run at once on most machines, and an idle one soon loses its row. */
  private static final int OWNED_ROWS = 128;

  private static final int SHARED_ROWS = 32;

  /** Keeps the search short for each of a million virtual threads. */
  private static final int PROBES = 4;

  /** 224 bytes, so that no two rows' counts share a pair of cache lines. */
  private static final int ROW_LENGTH = 28;

  /** Row 0 is left empty: its line holds the array's length, which every thread reads. */
  private static final long[] COUNTS = new long[(1 + OWNED_ROWS + SHARED_ROWS) * ROW_LENGTH];

  private static final AtomicReferenceArray<@Nullable WeakReference<Object>> OWNERS =
      new AtomicReferenceArray<>(OWNED_ROWS);

  private final int rowStart;
  private final boolean owned;

  StatsCounters(Object owner) {
    int row = claimRow(owner);
    this.rowStart = (1 + row) * ROW_LENGTH;
    this.owned = row < OWNED_ROWS;
  }

  /** How often {@code event} has happened in this process. */
  public static long total(Event event) {
    long total = 0;
    for (int i = event.ordinal(); i < COUNTS.length; i += ROW_LENGTH) {
      total += (long) COUNT.getOpaque(COUNTS, i);
    }
    return total;
  }

  void count(Event event) {
    int i = rowStart + event.ordinal();
    if (owned) {
      COUNT.setOpaque(COUNTS, i, COUNTS[i] + 1);
    } else {
      COUNT.getAndAdd(COUNTS, i, 1L);
    }
  }

  private static int claimRow(Object owner) {
    int first = System.identityHashCode(owner);
    for (int probe = 0; probe < PROBES; probe++) {
      int row = (first + probe) & (OWNED_ROWS - 1);
      WeakReference<Object> last = OWNERS.get(row);
      if ((last == null || last.refersTo(null))
          && OWNERS.compareAndSet(row, last, new WeakReference<>(owner))) {
        return row;
      }
    }
    return OWNED_ROWS + (first & (SHARED_ROWS - 1));
  }
}
