package io.txsync.bench.papers;

import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;

/**
 * MapBench, and the red-black tree of the other papers: one operation on a tree that is half full.
 */
final class TreeBench extends Workload {
  private final RedBlackTree<Boolean> tree;
  private final int keys;
  private final int updatePercent;

  /** Half of the updates insert and half remove. The other operations look up. */
  TreeBench(Sync sync, int threads, int keys, int updatePercent) {
    super(sync, threads);
    this.tree = new RedBlackTree<>(keys / 2, 2, key -> true);
    this.keys = keys;
    this.updatePercent = updatePercent;
    book(0, keys / 2);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int key = random.nextInt(keys);
    int choice = random.nextInt(100);
    if (choice >= updatePercent) {
      sync.atomic(() -> tree.get(key) != null);
    } else if (choice % 2 == 0) {
      book(thread, sync.<Boolean>atomic(() -> tree.insert(key, true)) ? 1 : 0);
    } else {
      book(thread, sync.<Boolean>atomic(() -> tree.remove(key)) ? -1 : 0);
    }
  }

  @Override
  public void check() {
    LongAdder size = new LongAdder();
    tree.verify(value -> size.increment());
    expect(booked(), size.sum(), "the tree's size");
  }
}
