package io.txsync.bench.papers;

import io.txsync.htm.sim.machine.Core;
import io.txsync.stm.TxRef;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The hash table of the SkySTM and Hybrid NOrec papers: inserts and removals in equal parts. */
final class HashBench extends Workload {
  private static final int BUCKETS = 1 << 17;
  private static final int KEYS = 128_000;

  private final ChainedTable table;

  /** Set if every operation is to reach the table through this one cell. */
  private final @Nullable TxRef<ChainedTable> indirection;

  private final int keyChangePercent;

  HashBench(Sync sync, int threads, boolean indirect, int keyChangePercent) {
    super(sync, threads);
    List<Item> items = IntStream.range(0, KEYS / 2).mapToObj(i -> new Item(2 * i, null)).toList();
    this.table = new ChainedTable(BUCKETS, items);
    this.indirection = indirect ? new TxRef<>(table) : null;
    this.keyChangePercent = keyChangePercent;
    book(0, items.size());
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int key = random.nextInt(KEYS);
    int choice = random.nextInt(100);
    if (choice < keyChangePercent) {
      int newKey = random.nextInt(KEYS);
      book(thread, sync.<Integer>atomic(() -> changeKey(key, newKey)));
    } else if (choice % 2 == 0) {
      book(thread, sync.<Integer>atomic(() -> insert(key)));
    } else {
      book(thread, sync.<Integer>atomic(() -> remove(key)));
    }
  }

  /** It can never commit in hardware. */
  private int changeKey(int key, int newKey) {
    int change = remove(key);
    Core.unfriendlyInstruction();
    return change == 0 ? 0 : change + insert(newKey);
  }

  private int insert(int key) {
    ChainedTable current = table();
    if (current.find(key) != null) {
      return 0;
    }
    current.add(new Item(key, null));
    return 1;
  }

  private int remove(int key) {
    return table().remove(key) == null ? 0 : -1;
  }

  private ChainedTable table() {
    return indirection == null ? table : indirection.get();
  }

  @Override
  public void check() {
    expect(booked(), table.verify(), "the table's size");
  }
}
