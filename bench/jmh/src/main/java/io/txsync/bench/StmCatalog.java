package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.DequeBenchmark;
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
      catalog.addLargeTransactions(threads);
      catalog.addMaps(threads);
      catalog.addTwoMaps(threads);
      catalog.addDeque(threads);
    }
    return catalog.comparisons;
  }

  private void addTransfers(int writePercent, int threads) {
    Measurement work =
        Measurement.of(TransferBenchmark.class, "mixed", threads)
            .with("writePercent", writePercent);
    Measurement ours = work.on(TransferBenchmark.Kind.TXSYNC);
    String name = "stm/transfer-" + writePercent + "/%s/" + threads;
    add(name.formatted("multiverse"), ours, "Multiverse", TransferBenchmark.Kind.MULTIVERSE, 2);
    add(name.formatted("scala"), ours, "ScalaSTM", TransferBenchmark.Kind.SCALA_STM, 2);
    add(name.formatted("clojure"), ours, "Clojure", TransferBenchmark.Kind.CLOJURE, 2);
  }

  /** Per cell, so ten times the cells in fifteen times the time is two thirds of the throughput. */
  private void addLargeTransactions(int threads) {
    Measurement small = Measurement.of(LargeTransactionBenchmark.class, "small", threads);
    comparisons.add(
        new Comparison(
            "stm/large/100k/" + threads, small.calling("large"), "10,000 cells", small, 10.0 / 15));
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
