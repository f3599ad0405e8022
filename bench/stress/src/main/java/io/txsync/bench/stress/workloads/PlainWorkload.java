package io.txsync.bench.stress.workloads;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;

/**
 * Bare {@code lock(); ... unlock();} sections over the JDK's collections, for the agent to scout.
 * Its scouts run these very writes on torn trees, so one that escaped would unbalance the books.
 */
final class PlainWorkload implements Workload {
  private static final int KEYS = 512;

  private final Lock lock;
  private final Map<Integer, Long> tree = new TreeMap<>();
  private final Map<Integer, Long> table = new HashMap<>();
  private final long[] toggles = new long[KEYS];
  private final LongAdder sections = new LongAdder();

  PlainWorkload(Lock lock) {
    this.lock = lock;
  }

  @Override
  public void step(Worker worker) throws InterruptedException {
    int key = worker.below(KEYS);
    if (worker.oneIn(2)) {
      toggleInterruptibly(key, worker);
    } else if (worker.oneIn(16)) {
      Planned.expectFrom(() -> toggleAndMaybeThrow(key, true));
    } else {
      worker.keepingInterrupt(() -> toggleAndMaybeThrow(key, false));
    }
    sections.increment();
  }

  private void toggleAndMaybeThrow(int key, boolean throwing) {
    lock.lock();
    try {
      toggle(key);
      Planned.throwIf(throwing);
    } finally {
      lock.unlock();
    }
  }

  private void toggleInterruptibly(int key, Worker worker) throws InterruptedException {
    lock.lockInterruptibly();
    try {
      toggle(key);
      worker.dawdle();
    } finally {
      lock.unlock();
    }
  }

  private void toggle(int key) {
    long count = ++toggles[key];
    if (tree.remove(key) == null) {
      tree.put(key, count);
      table.merge(key, count, Long::sum);
    } else {
      table.remove(key);
    }
  }

  @Override
  public void check() {
    Violation.requireEqual(sections.sum(), Arrays.stream(toggles).sum(), "sections");
    Map<Integer, Long> expected = new HashMap<>();
    for (int key = 0; key < KEYS; key++) {
      if (toggles[key] % 2 == 1) {
        expected.put(key, toggles[key]);
      }
    }
    Violation.require(expected.equals(tree), "the tree differs from its updates");
    Violation.require(expected.equals(table), "the table differs from its updates");
  }
}
