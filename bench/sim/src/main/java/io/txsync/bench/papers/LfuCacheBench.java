package io.txsync.bench.papers;

import io.txsync.htm.sim.machine.Core;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxLong;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * LFUCache, of the Refereeing paper: a heap of the 255 most requested of 2,048 pages. Requests
 * follow Zipf's law with exponent 2, so most of them increment one of the same few counts.
 */
final class LfuCacheBench extends Workload {
  private static final int PAGES = 2048;
  private static final int HEAP_SIZE = 255;
  private static final int ABSENT = -1;

  /** The paper counts 125 instructions to a transaction. */
  private static final int CYCLES = 100;

  private record Slot(TxInt page, TxLong count) {}

  private final double[] cumulativeWeights = new double[PAGES];
  private final List<TxInt> positions;

  /** The least requested page is first. */
  private final List<Slot> heap;

  LfuCacheBench(Sync sync, int threads) {
    super(sync, threads);
    Arrays.setAll(cumulativeWeights, page -> 1.0 / (page + 1) / (page + 1));
    for (int page = 1; page < PAGES; page++) {
      cumulativeWeights[page] += cumulativeWeights[page - 1];
    }
    this.positions =
        IntStream.range(0, PAGES)
            .mapToObj(page -> new TxInt(page < HEAP_SIZE ? page : ABSENT))
            .toList();
    this.heap =
        IntStream.range(0, HEAP_SIZE).mapToObj(i -> new Slot(new TxInt(i), new TxLong(0))).toList();
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int found =
        Arrays.binarySearch(cumulativeWeights, random.nextDouble(cumulativeWeights[PAGES - 1]));
    int page = found < 0 ? -found - 1 : found;
    book(thread, sync.<Long>atomic(() -> request(page)));
  }

  /** Returns by how much the counts in the heap have grown. */
  private long request(int page) {
    int position = positions.get(page).get();
    long evicted = 0;
    if (position == ABSENT) {
      position = 0;
      evicted = heap.get(0).count().get();
      positions.get(heap.get(0).page().get()).set(ABSENT);
      place(0, page, 0);
    }
    long count = heap.get(position).count().get() + 1;
    Core.compute(CYCLES);
    sink(position, page, count);
    return 1 - evicted;
  }

  private void sink(int from, int page, long count) {
    int position = from;
    for (int child = 2 * position + 1; child < HEAP_SIZE; child = 2 * position + 1) {
      int least =
          heap.get(child + 1).count().get() < heap.get(child).count().get() ? child + 1 : child;
      if (heap.get(least).count().get() >= count) {
        break;
      }
      place(position, heap.get(least).page().get(), heap.get(least).count().get());
      position = least;
    }
    if (position == from) {
      heap.get(position).count().set(count);
    } else {
      place(position, page, count);
    }
  }

  private void place(int position, int page, long count) {
    heap.get(position).page().set(page);
    heap.get(position).count().set(count);
    positions.get(page).set(position);
  }

  @Override
  public void check() {
    for (int i = 0; i < HEAP_SIZE; i++) {
      expect(i, positions.get(heap.get(i).page().get()).get(), "a page's position");
      require(heap.get((i - 1) / 2).count().get() <= heap.get(i).count().get(), "it is no heap");
    }
    expect(booked(), heap.stream().mapToLong(slot -> slot.count().get()).sum(), "the counts' sum");
  }
}
