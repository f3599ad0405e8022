package io.txsync.bench.papers;

import io.txsync.stm.TxIntArray;
import io.txsync.stm.TxLongArray;
import io.txsync.stm.engine.RawMemory;
import java.util.random.RandomGenerator;

/**
 * Our version of STAMP's ssca2, at scale 13: the building of a graph's adjacency arrays. Each tiny
 * transaction appends one edge, and two seldom meet.
 */
final class Ssca2Bench extends Workload {
  private static final int VERTICES = 1 << 13;

  /** A vertex's later edges overwrite its earlier ones. */
  private static final int EDGES_KEPT = 16;

  private final TxLongArray degrees = new TxLongArray(VERTICES);
  private final TxIntArray edges = new TxIntArray(VERTICES * EDGES_KEPT);

  Ssca2Bench(Sync sync, int threads) {
    super(sync, threads);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int from = random.nextInt(VERTICES);
    int to = random.nextInt(VERTICES);
    book(thread, sync.<Integer>atomic(() -> append(from, to)));
  }

  private int append(int from, int to) {
    long degree = degrees.get(from);
    degrees.set(from, degree + 1);
    edges.set(from * EDGES_KEPT + (int) (degree % EDGES_KEPT), to + 1);
    return 1;
  }

  @Override
  public void check() {
    expect(booked(), sumOf(degrees, VERTICES), "the number of edges");
    for (int slot = 0; slot < edges.length(); slot++) {
      boolean used = slot % EDGES_KEPT < RawMemory.loadBits(degrees, slot / EDGES_KEPT);
      require(used == (RawMemory.loadBits(edges, slot) != 0), "an edge is in the wrong place");
    }
  }
}
