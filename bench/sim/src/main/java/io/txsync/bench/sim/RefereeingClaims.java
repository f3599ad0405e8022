package io.txsync.bench.sim;

import static io.txsync.bench.sim.Claim.sweep;
import static io.txsync.bench.sim.Readings.geometricMean;

import io.txsync.bench.sim.Claim.Verdict;
import io.txsync.htm.sim.machine.Machine;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Shriraman and Dwarkadas, "Refereeing Conflicts in Transactional Memory Systems", section 7. */
final class RefereeingClaims {
  private static final Machine MACHINE = Machine.flexTm();
  private static final int CORES = 16;
  private static final List<String> WORKLOADS =
      List.of("lfu-cache", "random-graph", "vacation", "long-short");

  /** The four of the paper's Figure 4 for each detection, its baseline first. All back off. */
  private static final List<String> EAGER = managers("eager", "requester-loses");

  private static final List<String> LAZY = managers("lazy", "committer-wins");
  private static final String RASH = "flex-eager-requester-wins";
  private static final String AGE = "flex-eager-age-backoff";
  private static final String MIXED = "flex-mixed-size-backoff";
  private static final List<String> BY_SIZE =
      List.of("flex-eager-size-backoff", "flex-lazy-size-backoff");

  private RefereeingClaims() {}

  static List<Claim> all() {
    return List.of(
        new Claim(
            "refereeing/livelock",
            "Eager detection livelocks without back-off.",
            "on random-graph, 16 cores do under a tenth of what one does",
            sweep(
                MACHINE,
                List.of("random-graph"),
                List.of(RASH, RASH + "-backoff", "flex-lazy-committer-wins"),
                1,
                4,
                CORES),
            readings -> {
              double ratio =
                  readings.rate("random-graph", RASH, CORES)
                      / readings.rate("random-graph", RASH, 1);
              return Verdict.of(ratio < 0.1, "%.2f times as much", ratio);
            }),
        new Claim(
            "refereeing/lazy",
            "Lazy detection depends less on the manager.",
            "its best manager is nearer its worst than eager's is, in the geometric mean of four workloads",
            sweep(MACHINE, WORKLOADS, Stream.concat(EAGER.stream(), LAZY.stream()).toList(), CORES),
            readings -> {
              double lazy = geometricMean(WORKLOADS, each -> spread(readings, each, LAZY));
              double eager = geometricMean(WORKLOADS, each -> spread(readings, each, EAGER));
              return Verdict.of(
                  lazy < eager, "the worst is %.2f of the best, against %.2f", 1 / lazy, 1 / eager);
            }),
        new Claim(
            "refereeing/age",
            "Age helps LFUCache and RandomGraph, and hurts elsewhere.",
            "under eager detection it beats requester-loses on those two, and not on vacation or long-short",
            sweep(MACHINE, WORKLOADS, List.of(EAGER.get(0), AGE), CORES),
            readings -> {
              List<Double> ratios =
                  WORKLOADS.stream()
                      .map(each -> readings.ratio(each, AGE, EAGER.get(0), CORES))
                      .toList();
              return Verdict.of(
                  ratios.stream()
                      .map(ratio -> ratio > 1)
                      .toList()
                      .equals(List.of(true, true, false, false)),
                  "%s and %s times; elsewhere %s and %s",
                  ratios.stream().map(RefereeingClaims::describe).toArray());
            }),
        new Claim(
            "refereeing/mixed",
            "Mixed detection wins on long writers among short ones.",
            "with Size, it is faster than eager and lazy",
            sweep(
                MACHINE,
                List.of("long-short"),
                Stream.concat(BY_SIZE.stream(), Stream.of(MIXED)).toList(),
                CORES),
            readings -> {
              double overEager = readings.ratio("long-short", MIXED, BY_SIZE.get(0), CORES);
              double overLazy = readings.ratio("long-short", MIXED, BY_SIZE.get(1), CORES);
              return Verdict.of(
                  overEager > 1 && overLazy > 1,
                  "against eager, %s; against lazy, %s",
                  describe(overEager),
                  describe(overLazy));
            }));
  }

  private static String describe(double ratio) {
    return Double.isFinite(ratio)
        ? String.format(Locale.ROOT, "%.2f", ratio)
        : "progress where the other livelocks";
  }

  private static double spread(Readings readings, String workload, List<String> syncs) {
    var rates =
        syncs.stream()
            .mapToDouble(sync -> readings.rate(workload, sync, CORES))
            .summaryStatistics();
    return rates.getMax() / rates.getMin();
  }

  private static List<String> managers(String detection, String baseline) {
    return Stream.of(baseline, "age", "size", "aborts")
        .map(manager -> "flex-" + detection + "-" + manager + "-backoff")
        .toList();
  }
}
