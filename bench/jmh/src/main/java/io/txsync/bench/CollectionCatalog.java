package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.DequeBenchmark;
import io.txsync.bench.workloads.GrowthBenchmark;
import io.txsync.bench.workloads.MapBenchmark;
import io.txsync.bench.workloads.MapBenchmark.Kind;
import io.txsync.bench.workloads.OwnMapBenchmark;
import io.txsync.bench.workloads.ServiceBenchmark;
import io.txsync.bench.workloads.TwoMapsBenchmark;
import io.txsync.bench.workloads.WindowBenchmark;
import java.util.ArrayList;
import java.util.List;

/** The part of the {@link Catalog} that covers the collections. */
final class CollectionCatalog {
  private final List<Comparison> comparisons = new ArrayList<>();

  private CollectionCatalog() {}

  static List<Comparison> all() {
    CollectionCatalog catalog = new CollectionCatalog();
    for (int threads : new int[] {1, 2, 8}) {
      catalog.addHashMaps(threads);
      catalog.addMapFunctions(threads);
      catalog.addTreeMaps(threads);
      catalog.addService(threads);
      catalog.addTwoMaps(threads);
      catalog.addDeque(threads);
    }
    catalog.addGrowth();
    return catalog.comparisons;
  }

  private void addHashMaps(int threads) {
    Measurement reads = onSharedMap("mostlyReads", threads).on(Kind.TX_HASH_MAP);
    addHash("hash", reads, 0.85);
    add("map/hash/scala/" + threads, reads, "TMap", Kind.SCALA_TMAP, 3);
    add(
        "map/hash/jctools/" + threads,
        reads,
        "NonBlockingHashMap",
        Kind.NON_BLOCKING_HASH_MAP,
        NO_TARGET);
    addHash("writes", onSharedMap("allWrites", threads), threads > 1 ? 0.65 : NO_TARGET);
  }

  private void addMapFunctions(int threads) {
    addHash("merge", onSharedMap("merge", threads), NO_TARGET);
    addHash("merge-hot", onSharedMap("mergeHot", threads), 0.6);
    addHash("merge-own", Measurement.of(OwnMapBenchmark.class, "merge", threads), 0.6);
    addHash("compute-if-absent", onSharedMap("computeIfAbsent", threads), NO_TARGET);
    addHash("compute-hit", onSharedMap("computeIfAbsentHit", threads), 0.85);
  }

  /** It also reports each side's worst pause. The keys and one full map take about 600 MB. */
  private void addGrowth() {
    Measurement fill = Measurement.of(GrowthBenchmark.class, "fill", 1);
    addHash("growth", fill.withJvmOption("-Xms1500m").withJvmOption("-Xmx1500m"), 0.7);
  }

  private void addTreeMaps(int threads) {
    addTree("tree", onSharedMap("mostlyReads", threads), 0.85);
    addTree("range-scan", onSharedMap("rangeScan", threads), 0.6);
    addTree("append-trim", Measurement.of(WindowBenchmark.class, "appendAndTrim", threads), 0.6);
  }

  private void addService(int threads) {
    add(
        "map/service/jdk/" + threads,
        Measurement.of(ServiceBenchmark.class, "request", threads).on(ServiceBenchmark.Kind.TXSYNC),
        "the JDK's classes",
        ServiceBenchmark.Kind.JDK,
        threads > 1 ? 0.7 : NO_TARGET);
  }

  private void addTwoMaps(int threads) {
    add(
        "map/two/one-lock/" + threads,
        Measurement.of(TwoMapsBenchmark.class, "lookUpAndMove", threads)
            .on(TwoMapsBenchmark.Kind.TRANSACTION),
        "HashMaps, one lock",
        TwoMapsBenchmark.Kind.ONE_LOCK,
        threads == 2 ? 2 : NO_TARGET);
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
        0.8);
  }

  private void add(String name, Measurement ours, String peerName, Enum<?> peer, double target) {
    comparisons.add(new Comparison(name, ours, peerName, ours.on(peer), target));
  }

  private void addHash(String work, Measurement any, double target) {
    String name = "map/" + work + "/jdk/" + any.threads();
    add(name, any.on(Kind.TX_HASH_MAP), "ConcurrentHashMap", Kind.CONCURRENT_HASH_MAP, target);
  }

  private void addTree(String work, Measurement any, double target) {
    String name = "map/" + work + "/jdk/" + any.threads();
    add(
        name,
        any.on(Kind.TX_TREE_MAP),
        "ConcurrentSkipListMap",
        Kind.CONCURRENT_SKIP_LIST_MAP,
        target);
  }

  private static Measurement onSharedMap(String method, int threads) {
    return Measurement.of(MapBenchmark.class, method, threads);
  }
}
