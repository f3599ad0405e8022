package io.txsync.bench.papers;

import io.txsync.stm.Scouting;
import io.txsync.stm.TxIntArray;
import java.util.random.RandomGenerator;

/** The AAHTM paper's ArrayBench: a section increments elements that were chosen before it began. */
final class ArrayBench extends Workload {
  /** The size of the hazard's array, from which scouts can only steal the holder's lines. */
  static final int TEN_LINES = 160;

  private final TxIntArray array;
  private final int writes;
  private final boolean hot;

  /** If {@code hot}, every section starts by writing element 0. */
  ArrayBench(Sync sync, int threads, int length, int writes, boolean hot) {
    super(sync, threads);
    this.array = new TxIntArray(length);
    this.writes = writes;
    this.hot = hot;
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int[] indexes = new int[writes];
    for (int i = 0; i < writes; i++) {
      indexes[i] = random.nextInt(array.length());
    }
    book(thread, sync.<Integer>atomic(() -> increment(indexes)));
  }

  private int increment(int[] indexes) {
    boolean shortCut = sync.optimizesScouts() && Scouting.isActive();
    if (shortCut && array.length() <= TEN_LINES) {
      Scouting.stop();
    }
    if (hot && !shortCut) {
      array.add(0, 1);
    }
    for (int index : indexes) {
      array.add(index, 1);
    }
    return indexes.length + (hot ? 1 : 0);
  }

  @Override
  public void check() {
    expect(booked(), sumOf(array, array.length()), "the array's sum");
  }
}
