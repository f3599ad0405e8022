package io.txsync.bench.papers;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;

/** Every {@link Workload}, by name. */
public final class Workloads {
  /**
   * One workload.
   *
   * @param operations how many a simulation measures by default, on a few cores
   * @param maxCycles when it gives up on that, as under a livelock
   */
  public record Entry(
      String name, int operations, long maxCycles, BiFunction<Sync, Integer, Workload> factory) {}

  /** The one that takes a barrier. */
  public static final String SOLVER = "solver";

  private static final long USUAL_CYCLES = 20_000_000;
  private static final Map<String, Entry> ENTRIES = new LinkedHashMap<>();

  static {
    int million = 1_000_000;
    add("array-small", 3000, (sync, n) -> new ArrayBench(sync, n, million, 10, false));
    add("array-small-hot", 3000, (sync, n) -> new ArrayBench(sync, n, million, 10, true));
    add("array-large", 600, (sync, n) -> new ArrayBench(sync, n, million, 100, false));
    add("array-large-hot", 600, (sync, n) -> new ArrayBench(sync, n, million, 100, true));
    add(
        "array-hazard",
        1500,
        (sync, n) -> new ArrayBench(sync, n, ArrayBench.TEN_LINES, 100, false));
    add("map-small", 4000, (sync, n) -> new TreeBench(sync, n, 10_000, 20));
    add("map-small-write", 4000, (sync, n) -> new TreeBench(sync, n, 10_000, 100));
    add("map-large", 3000, (sync, n) -> new TreeBench(sync, n, 4 * million, 20));
    add("map-large-write", 3000, (sync, n) -> new TreeBench(sync, n, 4 * million, 100));
    add("cache-read", 3000, (sync, n) -> new CacheBench(sync, n, 10));
    add("cache-write", 3000, (sync, n) -> new CacheBench(sync, n, 50));
    add(SOLVER, 1, SolverBench::new);
    add("deque", 6000, DequeBench::new);
    add("hash", 6000, (sync, n) -> new HashBench(sync, n, false, 0));
    add("hash-indirect", 6000, (sync, n) -> new HashBench(sync, n, true, 0));
    add("hash-key-change", 6000, (sync, n) -> new HashBench(sync, n, false, 2));
    add("rbtree-small", 3000, (sync, n) -> new TreeBench(sync, n, 1600, 40));
    add("rbtree-large", 3000, (sync, n) -> new TreeBench(sync, n, 128_000, 40));
    add("lfu-cache", 3000, 1_000_000, LfuCacheBench::new);
    add("random-graph", 500, 1_000_000, GraphBench::new);
    add("long-short", 1500, 5_000_000, LongShortBench::new);
    add("vacation", 2000, VacationBench::new);
    add("kmeans", 3000, KmeansBench::new);
    add("labyrinth", 96, LabyrinthBench::new);
    add("ssca2", 8000, Ssca2Bench::new);
    add("tx-collections", 2000, CollectionsBench::new);
    add("disjoint-cells", 8000, DisjointCellsBench::new);
    add("disjoint-maps", 8000, DisjointMapsBench::new);
  }

  private Workloads() {}

  /** Returns the names. */
  public static List<String> names() {
    return List.copyOf(ENTRIES.keySet());
  }

  /** Returns the one with a name from {@link #names}. */
  public static Entry named(String name) {
    return Objects.requireNonNull(ENTRIES.get(name), name);
  }

  private static void add(
      String name, int operations, BiFunction<Sync, Integer, Workload> factory) {
    add(name, operations, USUAL_CYCLES, factory);
  }

  private static void add(
      String name, int operations, long maxCycles, BiFunction<Sync, Integer, Workload> factory) {
    ENTRIES.put(name, new Entry(name, operations, maxCycles, factory));
  }
}
