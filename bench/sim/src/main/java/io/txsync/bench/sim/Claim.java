package io.txsync.bench.sim;

import io.txsync.htm.sim.machine.Machine;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One statement of a paper, with the rule by which it counts as reproduced.
 *
 * @param paperSays the statement, with the paper's figure if it gives one
 * @param points the runs that {@code judge} reads
 */
record Claim(
    String name,
    String paperSays,
    String rule,
    List<Point> points,
    Function<Readings, Verdict> judge) {

  /** Our figure, and whether it meets the rule. */
  record Verdict(boolean reproduced, String ours) {
    @SuppressWarnings("AnnotateFormatMethod")
    static Verdict of(boolean reproduced, String format, Object... figures) {
      return new Verdict(reproduced, String.format(Locale.ROOT, format, figures));
    }
  }

  /** Every combination, with seed 1. */
  static List<Point> sweep(
      Machine machine, List<String> workloads, List<String> syncs, int... cores) {
    List<Point> points = new ArrayList<>();
    for (String workload : workloads) {
      for (String sync : syncs) {
        for (int count : cores) {
          points.add(new Point(workload, sync, machine, count, 1, 0, true));
        }
      }
    }
    return points;
  }

  /** The rule for any figure that a paper gives. */
  static boolean withinFactorOfTwo(double ours, double theirs) {
    return ours >= theirs / 2 && ours <= theirs * 2;
  }

  static List<Claim> all() {
    return Stream.of(
            AahtmClaims.all(),
            SlidesClaims.all(),
            HybridClaims.all(),
            SkyClaims.all(),
            RefereeingClaims.all())
        .flatMap(List::stream)
        .toList();
  }
}
