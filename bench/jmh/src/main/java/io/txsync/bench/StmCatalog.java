package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.DequeBenchmark;
import io.txsync.bench.workloads.DisjointBenchmark;
import io.txsync.bench.workloads.IdleWorkersBenchmark;
import io.txsync.bench.workloads.LargeTransactionBenchmark;
import io.txsync.bench.workloads.MapBenchmark;
import io.txsync.bench.workloads.TransferBenchmark;
import io.txsync.bench.workloads.TwoMapsBenchmark;
import java.util.ArrayList;
import java.util.List;

/** The part of the {@link Catalog} that covers transactions and collections. */
final class StmCatalog {
  private final List<Comparison> comparisons = new ArrayList<>();

  private StmCatalog() {}

  static List<Comparison> all() {
    StmCatalog catalog = new StmCatalog();
    for (int threads : new int[] {1, 2, 8}) {
      catalog.addTransfers(100, threads);
      catalog.addTransfers(10, threads);
      catalog.addSpacedTransfers(threads);
      catalog.addLargeTransactions(threads);
      catalog.addMaps(threads);
      catalog.addMapFunctions(threads);
      catalog.addRangeScans(threads);
      catalog.addTwoMaps(threads);
      catalog.addDeque(threads);
    }
    catalog.addDisjoint("cells");
    catalog.addDisjoint("maps");
    catalog.addIdleWorkers();
    return catalog.comparisons;
  }

  private void addTransfers(int writePercent, int threads) {
    Measurement work =
        Measurement.of(TransferBenchmark.class, "mixed", threads)
            .with("writePercent", writePercent);
    Measurement ours = work.on(TransferBenchmark.Kind.TXSYNC);
    String name = "stm/transfer-" + writePercent + "/%s/" + threads;
    add(name.formatted("multiverse"), ours, "Multiverse", TransferBenchmark.Kind.MULTIVERSE, 1.5);
    add(name.formatted("scala"), ours, "ScalaSTM", TransferBenchmark.Kind.SCALA_STM, 2);
    add(name.formatted("clojure"), ours, "Clojure", TransferBenchmark.Kind.CLOJURE, 2);
  }

  private void addSpacedTransfers(int threads) {
    Measurement ours =
        Measurement.of(TransferBenchmark.class, "spaced", threads)
            .with("writePercent", 100)
            .on(TransferBenchmark.Kind.TXSYNC);
    add(
        "stm/transfer-spaced/multiverse/" + threads,
        ours,
        "Multiverse",
        TransferBenchmark.Kind.MULTIVERSE,
        NO_TARGET);
  }

  private void addDisjoint(String method) {
    Measurement two = Measurement.of(DisjointBenchmark.class, method, 2);
    Measurement one = Measurement.of(DisjointBenchmark.class, method, 1);
    comparisons.add(new Comparison("stm/disjoint/" + method + "/2", two, "one thread", one, 1.6));
  }

  private void addIdleWorkers() {
    Measurement ours =
        Measurement.of(IdleWorkersBenchmark.class, "job", 1)
            .on(IdleWorkersBenchmark.Kind.ATOMIC_TAKE);
    add(
        "stm/idle-workers/take/" + IdleWorkersBenchmark.WORKERS,
        ours,
        "a bare take",
        IdleWorkersBenchmark.Kind.BARE_TAKE,
        0.8);
  }

  /** Per cell, so ten times the cells in fifteen times the time is two thirds of the throughput. */
  private void addLargeTransactions(int threads) {
    Measurement small = Measurement.of(LargeTransactionBenchmark.class, "small", threads);
    comparisons.add(
        new Comparison(
            "stm/large/100k/" + threads, small.calling("large"), "10,000 cells", small, 0.67));
  }

  private void addMaps(int threads) {
    Measurement work = Measurement.of(MapBenchmark.class, "mostlyReads", threads);
    Measurement hash = work.on(MapBenchmark.Kind.TX_HASH_MAP);
    String name = "map/hash/%s/" + threads;
    add(
        name.formatted("jdk"),
        hash,
        "ConcurrentHashMap",
        MapBenchmark.Kind.CONCURRENT_HASH_MAP,
        0.7);
    add(name.formatted("scala"), hash, "TMap", MapBenchmark.Kind.SCALA_TMAP, 3);
    add(
        name.formatted("jctools"),
        hash,
        "NonBlockingHashMap",
        MapBenchmark.Kind.NON_BLOCKING_HASH_MAP,
        NO_TARGET);
    add(
        "map/tree/jdk/" + threads,
        work.on(MapBenchmark.Kind.TX_TREE_MAP),
        "ConcurrentSkipListMap",
        MapBenchmark.Kind.CONCURRENT_SKIP_LIST_MAP,
        0.8);
  }

  private void addMapFunctions(int threads) {
    Measurement merge =
        Measurement.of(MapBenchmark.class, "merge", threads).on(MapBenchmark.Kind.TX_HASH_MAP);
    MapBenchmark.Kind peer = MapBenchmark.Kind.CONCURRENT_HASH_MAP;
    add("map/merge/jdk/" + threads, merge, "ConcurrentHashMap", peer, NO_TARGET);
    add(
        "map/compute-if-absent/jdk/" + threads,
        merge.calling("computeIfAbsent"),
        "ConcurrentHashMap",
        peer,
        NO_TARGET);
  }

  private void addRangeScans(int threads) {
    add(
        "map/range-scan/jdk/" + threads,
        Measurement.of(MapBenchmark.class, "rangeScan", threads).on(MapBenchmark.Kind.TX_TREE_MAP),
        "ConcurrentSkipListMap",
        MapBenchmark.Kind.CONCURRENT_SKIP_LIST_MAP,
        NO_TARGET);
  }

  private void addTwoMaps(int threads) {
    add(
        "map/two/one-lock/" + threads,
        Measurement.of(TwoMapsBenchmark.class, "lookUpAndMove", threads)
            .on(TwoMapsBenchmark.Kind.TRANSACTION),
        "HashMaps, one lock",
        TwoMapsBenchmark.Kind.ONE_LOCK,
        threads == 2 ? 1.5 : NO_TARGET);
  }

  /** A lone thread works both ends; otherwise half of the threads work each. */
  private void addDeque(int threads) {
    Measurement work =
        threads == 1
            ? Measurement.of(DequeBenchmark.class, "bothEnds", 1)
            : Measurement.of(DequeBenchmark.class, "oneEnd", threads / 2);
    add(
        "deque/put-take/jdk/" + threads,
        work.on(DequeBenchmark.Kind.TX_DEQUE),
        "LinkedBlockingDeque",
        DequeBenchmark.Kind.LINKED_BLOCKING_DEQUE,
        threads == 2 ? 0.8 : NO_TARGET);
  }

  private void add(String name, Measurement ours, String peerName, Enum<?> peer, double target) {
    comparisons.add(new Comparison(name, ours, peerName, ours.on(peer), target));
  }
}
