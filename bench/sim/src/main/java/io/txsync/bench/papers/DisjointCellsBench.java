package io.txsync.bench.papers;

import io.txsync.stm.TxLong;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Threads that share nothing: each makes transfers among cells of its own. */
final class DisjointCellsBench extends Workload {
  private static final int CELLS = 16;

  private final TxLong[][] accounts;

  DisjointCellsBench(Sync sync, int threads) {
    super(sync, threads);
    this.accounts = new TxLong[threads][CELLS];
    for (TxLong[] own : accounts) {
      Arrays.setAll(own, unused -> new TxLong(0));
    }
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int from = random.nextInt(CELLS);
    int to = random.nextInt(CELLS);
    TxLong[] own = accounts[thread];
    sync.atomic(() -> transfer(own[from], own[to]));
    book(thread, to - from);
  }

  private static boolean transfer(TxLong from, TxLong to) {
    from.set(from.get() - 1);
    to.set(to.get() + 1);
    return true;
  }

  @Override
  public void check() {
    long weighted = 0;
    for (TxLong[] own : accounts) {
      for (int i = 0; i < CELLS; i++) {
        weighted += i * own[i].get();
      }
    }
    expect(booked(), weighted, "the sum of the balances, each times its index");
  }
}
