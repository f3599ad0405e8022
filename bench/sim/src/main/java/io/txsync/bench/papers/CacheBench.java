package io.txsync.bench.papers;

import io.txsync.htm.sim.machine.Core;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * A cache after memcached 1.4: one lock over a hash table and a list in order of use, which
 * together exceed a large shared cache. A set replaces an item and puts it first. A get, as there,
 * does not move an item that was used lately.
 */
final class CacheBench extends Workload {
  private static final int ITEMS = 1 << 20;

  /** Parsing a request and sending the reply: about a microsecond, outside the lock. */
  private static final int REQUEST_CYCLES = 2000;

  private final ChainedTable table;
  private final Item byUse;
  private final int setPercent;

  CacheBench(Sync sync, int threads, int setPercent) {
    super(sync, threads);
    List<Item> items =
        new ArrayList<>(IntStream.range(0, ITEMS).mapToObj(CacheBench::item).toList());
    Collections.shuffle(items, new Random(ITEMS));
    this.table = new ChainedTable(ITEMS / 2, items);
    this.byUse = Item.ringOf(items);
    this.setPercent = setPercent;
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    Core.compute(REQUEST_CYCLES);
    int key = random.nextInt(ITEMS);
    boolean found =
        random.nextInt(100) < setPercent
            ? sync.atomic(() -> set(key))
            : sync.atomic(() -> get(key));
    require(found, "an item has been lost");
  }

  private boolean get(int key) {
    Item item = table.find(key);
    return item != null && item.value() != null;
  }

  private boolean set(int key) {
    Item old = table.remove(key);
    if (old == null) {
      return false;
    }
    old.detach();
    Item fresh = item(key);
    table.add(fresh);
    byUse.attach(Item.AFTER, fresh);
    return true;
  }

  private static Item item(int key) {
    return new Item(key, true);
  }

  @Override
  public void check() {
    expect(ITEMS, table.verify(), "the table's size");
    expect(ITEMS, byUse.verifyRing().size(), "the list's length");
  }
}
