package io.txsync.bench.stress.workloads;

import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;

/**
 * Merges add to a few counters in place, while puts and transactions swap the counters for new ones
 * and neighbouring keys come and go. Each function must run once, and alone.
 */
final class FunctionWorkload implements Workload {
  private static final int COUNTERS = 3;
  private static final int NEIGHBOURS = 200;

  /** A plain field, which only its key's reservation guards. */
  static final class Counter {
    long count;
  }

  private final Map<Key, Counter> map;
  private final LongAdder merges = new LongAdder();
  private final LongAdder runs = new LongAdder();

  /** The sum of the counters that have left the map, each read as it did. */
  private final LongAdder retired = new LongAdder();

  FunctionWorkload(Map<Key, Counter> map) {
    this.map = map;
    restart();
  }

  @Override
  public void step(Worker worker) {
    Key key = key(worker.below(COUNTERS));
    Key neighbour = key(COUNTERS + worker.below(NEIGHBOURS));
    switch (worker.below(10)) {
      case 0 -> retire(Objects.requireNonNull(map.put(key, new Counter())));
      case 1 -> retire(Stm.atomic(() -> swapWithNext(key)));
      case 2, 3 -> map.put(neighbour, new Counter());
      case 4 -> map.remove(neighbour);
      default -> {
        map.merge(key, new Counter(), (counter, unused) -> increment(counter, worker));
        merges.increment();
      }
    }
  }

  private Counter increment(Counter counter, Worker worker) {
    runs.increment();
    long before = counter.count;
    worker.dawdle();
    counter.count = before + 1;
    return counter;
  }

  /** Moves the next key's counter to {@code key}, gives that key a new one, and returns the old. */
  private Counter swapWithNext(Key key) {
    Counter moved = map.put(key((key.number() + 1) % COUNTERS), new Counter());
    return Objects.requireNonNull(map.put(key, Objects.requireNonNull(moved)));
  }

  private void retire(Counter counter) {
    retired.add(counter.count);
  }

  @Override
  public void check() {
    map.values().forEach(this::retire);
    if (StmEngine.current().name().equals("norec-partitioned")) {
      Violation.requireEqual(merges.sum(), runs.sum(), "the runs of the functions");
      Violation.requireEqual(merges.sum(), retired.sum(), "the sum of the counters");
    } else { // on another engine, a function may lose a race for its key and run again
      Violation.require(runs.sum() >= merges.sum(), "a merge did not run its function");
    }
    restart();
  }

  private void restart() {
    map.clear();
    for (int number = 0; number < COUNTERS; number++) {
      map.put(key(number), new Counter());
    }
  }

  private static Key key(int number) {
    return new Key(number, true);
  }
}
