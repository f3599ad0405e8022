package io.txsync.stm.parts;

import static io.txsync.stm.parts.TxSlots.CHUNK;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Moves one chunk of a table's slots to its successor, which is twice as long, with no transaction.
 * It writes four partitions in one atomic step: the count of moved slots, the chunk's stripe, and
 * the successor's stripes for its two halves.
 */
public final class ChunkMove {
  // Positions in the arrays of partitions and stamps.
  private static final int MOVED = 0;
  private static final int OLD = 1;
  private static final int LOW = 2;
  private static final int HIGH = 3;

  private final TxSlots table;
  private final TxSlots successor;
  private final TxCount moved;
  private final Location.OfBits[] partitions = new Location.OfBits[HIGH + 1];
  private final long[] stamps = new long[HIGH + 1];

  /** What is added to each partition's count. */
  private final long[] counts = {CHUNK, 0, 0, 0};

  private final @Nullable Object[] slots = new Object[CHUNK];
  private final @Nullable Object[] low = new Object[CHUNK];
  private final @Nullable Object[] high = new Object[CHUNK];
  private int from;

  /**
   * Makes one that serves for any number of chunks in turn.
   *
   * @param moved the number of slots that have been forwarded
   */
  public ChunkMove(TxSlots table, TxSlots successor, TxCount moved) {
    this.table = table;
    this.successor = successor;
    this.moved = moved;
    partitions[MOVED] = moved;
  }

  /** Whether the engine has such moves, and the chunk at {@code from} is whole and not the last. */
  public static boolean isOffered(TxSlots table, long from) {
    return Accesses.hasPartitionLocks() && from % CHUNK == 0 && from + CHUNK < table.length();
  }

  /**
   * Reads the chunk that is next to move. Returns false if it is the last, which has to replace the
   * table too, or if a transaction is needed for any other reason.
   */
  public boolean tryStart() {
    long stamp = OptimisticRead.start(moved);
    from = (int) moved.peek();
    if (stamp == OptimisticRead.NONE
        || !OptimisticRead.validate(moved, stamp)
        || !isOffered(table, from)) {
      return false;
    }
    partitions[OLD] = table.stripeFor(from);
    partitions[LOW] = successor.stripeFor(from);
    partitions[HIGH] = successor.stripeFor(from + table.length());
    Arrays.fill(low, null);
    Arrays.fill(high, null);
    stamps[MOVED] = stamp;
    for (int i = OLD; i <= HIGH; i++) {
      counts[i] = 0;
      stamps[i] = Partitions.awaitVersion(partitions[i]);
    }
    RawMemory.loadRefs(table, from, slots, CHUNK);
    // A rival that has forwarded these slots has written both.
    return Partitions.validate(partitions[OLD], stamps[OLD])
        && OptimisticRead.validate(moved, stamp);
  }

  /** The index of the chunk's first slot. */
  public int from() {
    return from;
  }

  /** What a slot of the chunk held, which is no forward. */
  public @Nullable Object slot(int index) {
    return slots[index - from];
  }

  /** Gives the successor's slot {@code index} the contents, which are {@code count} entries. */
  public void adopt(int index, Object contents, int count) {
    boolean isLow = index < table.length();
    (isLow ? low : high)[index % CHUNK] = contents;
    counts[isLow ? LOW : HIGH] += count;
    counts[OLD] -= count;
  }

  /**
   * Fills the successor's slots and forwards the chunk's, unless anything is in the way. Either
   * way, the next step is {@link #tryStart}.
   */
  public boolean tryCommit() {
    Arrays.fill(slots, successor);
    TxSlots[] tables = {successor, successor, table};
    int[] offsets = {from, from + table.length(), from};
    @Nullable Object[][] runs = {low, high, slots};
    return Partitions.tryWriteAll(
        partitions,
        stamps,
        () -> {
          RawMemory.storeAndAdd(tables, offsets, runs, partitions, counts);
          return true;
        });
  }
}
