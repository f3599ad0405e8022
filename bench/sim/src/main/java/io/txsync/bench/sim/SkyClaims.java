package io.txsync.bench.sim;

import static io.txsync.bench.sim.Claim.sweep;
import static io.txsync.bench.sim.Claim.withinFactorOfTwo;

import io.txsync.bench.sim.Claim.Verdict;
import io.txsync.htm.sim.machine.Machine;
import java.util.List;

/** Lev et al., "Anatomy of a Scalable Software Transactional Memory", sections 3.2, 4.2 and 5.6. */
final class SkyClaims {
  private static final Machine MACHINE = Machine.t5440();
  private static final int CHIP = 64;
  private static final int ALL = 256;
  private static final List<String> TREES = List.of("rbtree-large", "rbtree-small");
  private static final List<String> STRUCTURES = List.of("hash", "rbtree-large", "rbtree-small");
  private static final List<Point> SCALING =
      sweep(MACHINE, List.of("hash"), List.of("tl2", "tl2-gv6", "skystm"), 1, 16, CHIP, 128, ALL);

  private SkyClaims() {}

  static List<Claim> all() {
    return List.of(
        new Claim(
            "skystm/gv4",
            "TL2-GV4 stops scaling past one chip.",
            "256 cores do no more than 64",
            SCALING,
            readings -> {
              double ratio = readings.rate("hash", "tl2", ALL) / readings.rate("hash", "tl2", CHIP);
              return Verdict.of(ratio <= 1, "%.2f times as much", ratio);
            }),
        new Claim(
            "skystm/scaling",
            "At 256 threads SkySTM is 4.94 times TL2-GV4.",
            "within a factor of two",
            sweep(MACHINE, List.of("hash"), List.of("tl2", "skystm"), ALL),
            readings -> {
              double ratio = readings.ratio("hash", "skystm", "tl2", ALL);
              return Verdict.of(withinFactorOfTwo(ratio, 4.94), "%.2f times", ratio);
            }),
        new Claim(
            "skystm/gv6",
            "GV6 is ahead of both.",
            "at 256 cores",
            sweep(MACHINE, List.of("hash"), List.of("tl2", "tl2-gv6", "skystm"), ALL),
            readings -> {
              String rival = readings.best("hash", List.of("tl2", "skystm"), ALL);
              double ratio = readings.ratio("hash", "tl2-gv6", rival, ALL);
              return Verdict.of(ratio > 1, "%.2f times %s", ratio, rival);
            }),
        new Claim(
            "skystm/snzi",
            "Without SNZI, read sharing falls below one lock by 96 threads.",
            "at 96 cores it is slower than tatas without SNZI, and faster with it",
            sweep(
                MACHINE,
                List.of("hash-indirect"),
                List.of("skystm", "skystm-no-snzi", "tatas"),
                16,
                CHIP,
                96),
            readings -> {
              double without = readings.ratio("hash-indirect", "skystm-no-snzi", "tatas", 96);
              double with = readings.ratio("hash-indirect", "skystm", "tatas", 96);
              return Verdict.of(
                  without < 1 && with > 1,
                  "%.2f times the lock without, and %.2f with",
                  without,
                  with);
            }),
        new Claim(
            "skystm/privatization",
            "Privatization costs 4% on the hash table, and 12 and 35% on the large and the small tree.",
            "each from 2 to 70%, at 256 cores",
            sweep(MACHINE, STRUCTURES, List.of("skystm", "skystm-no-priv"), ALL),
            readings -> {
              List<Double> costs = overheads(readings, STRUCTURES, "skystm", "skystm-no-priv");
              return Verdict.of(
                  costs.stream().allMatch(cost -> cost >= 2 && cost <= 70),
                  "%.0f%%, %.0f%% and %.0f%%",
                  costs.toArray());
            }),
        new Claim(
            "skystm/ord",
            "Ord costs over 1000% on both trees.",
            "over 1000% against TL2-GV4, at 256 cores",
            sweep(MACHINE, TREES, List.of("tl2", "tl2-ord"), ALL),
            readings -> {
              List<Double> costs = overheads(readings, TREES, "tl2-ord", "tl2");
              return Verdict.of(
                  costs.stream().allMatch(cost -> cost > 1000),
                  "%.0f%% and %.0f%%",
                  costs.toArray());
            }));
  }

  /** The extra time, in percent. */
  private static List<Double> overheads(
      Readings readings, List<String> workloads, String sync, String baseline) {
    return workloads.stream()
        .map(each -> 100 * (1 / readings.ratio(each, sync, baseline, ALL) - 1))
        .toList();
  }
}
