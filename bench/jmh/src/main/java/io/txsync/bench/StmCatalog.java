package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.DisjointBenchmark;
import io.txsync.bench.workloads.IdleWorkersBenchmark;
import io.txsync.bench.workloads.LargeTransactionBenchmark;
import io.txsync.bench.workloads.MapBenchmark;
import io.txsync.bench.workloads.SnapshotBenchmark;
import io.txsync.bench.workloads.SnapshotBenchmark.Rival;
import io.txsync.bench.workloads.TransferBenchmark;
import java.util.ArrayList;
import java.util.List;

/** The part of the {@link Catalog} that covers transactions. */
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
    }
    catalog.addDisjoint("cells");
    catalog.addDisjoint("maps");
    catalog.addIdleWorkers();
    catalog.addSnapshots();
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

  /** The writer's row also reports its waits, of which none should reach 5 ms. */
  private void addSnapshots() {
    Measurement sum =
        Measurement.of(SnapshotBenchmark.class, "sum", 1)
            .with("entries", 1_000_000)
            .with("rival", Rival.WRITES)
            .on(MapBenchmark.Kind.TX_HASH_MAP);
    add(
        "stm/snapshot/sum/2",
        sum,
        "ConcurrentHashMap",
        MapBenchmark.Kind.CONCURRENT_HASH_MAP,
        0.25);
    Measurement write = sum.calling("write");
    comparisons.add(
        new Comparison(
            "stm/snapshot/writer/2",
            write.with("rival", Rival.SUMS),
            "the writer alone",
            write.with("rival", Rival.NONE),
            0.5));
  }

  private void add(String name, Measurement ours, String peerName, Enum<?> peer, double target) {
    comparisons.add(new Comparison(name, ours, peerName, ours.on(peer), target));
  }
}
