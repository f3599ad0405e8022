package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.PaperBenchmark;
import java.util.ArrayList;
import java.util.List;

/** The part of the {@link Catalog} that runs the papers' workloads on real threads. */
final class PaperCatalog {
  private static final List<String> ENGINES =
      List.of(
          "norec-partitioned", "norec", "skystm", "tl2-gv5", "tl2-gv6", "tl2-ord", "global-lock");

  private PaperCatalog() {}

  static List<Comparison> all() {
    List<Comparison> comparisons = new ArrayList<>();
    for (String work : List.of("hash", "rbtree-large")) {
      for (int threads : new int[] {1, 2}) {
        for (String engine : ENGINES) {
          double target = engine.equals("skystm") && threads == 1 ? 0.67 : NO_TARGET;
          comparisons.add(compare("engine", work, engine, "tl2", threads, target));
        }
      }
    }
    // These are for comparison with "sim --no-htm".
    for (String work : List.of("array-large", "map-large-write")) {
      for (String lock : List.of("ticket", "tatas-aahtm", "tatas-pri-aahtm")) {
        comparisons.add(compare("model", work, lock, "tatas", 2, NO_TARGET));
      }
    }
    return comparisons;
  }

  private static Comparison compare(
      String family, String work, String ours, String peer, int threads, double target) {
    Measurement any = Measurement.of(PaperBenchmark.class, "operate", threads).with("work", work);
    return new Comparison(
        String.join("/", family, work, ours, String.valueOf(threads)),
        any.on(ours),
        peer,
        any.on(peer),
        target);
  }
}
