package io.txsync.bench.sim;

import static io.txsync.bench.sim.Claim.sweep;
import static io.txsync.bench.sim.Readings.geometricMean;

import io.txsync.bench.sim.Claim.Verdict;
import io.txsync.htm.sim.machine.Machine;
import java.util.List;
import java.util.stream.Stream;

/** Mohamedin, "Hardware Transactional Memory (2)". The slides give no figures. */
final class SlidesClaims {
  private static final Machine MACHINE = Machine.broadwell();
  private static final int CORES = 16;

  /** Two of its operations in a hundred have to take the lock. */
  private static final String FALLS_BACK = "hash-key-change";

  // As in the slides, nothing backs off: neither the attempts nor the waiters for the lock.
  private static final String HASTY = "htm-gcc-fb-ticket";
  private static final String PATIENT = "htm-gcc-wait-fb-ticket";

  private static final List<String> MIX =
      List.of("vacation", "kmeans", FALLS_BACK, "map-small-write");
  private static final List<String> RIVALS = List.of("htm-gcc", "htm-heuristic", "htm-10");

  private SlidesClaims() {}

  static List<Claim> all() {
    return List.of(
        new Claim(
            "slides/lemming",
            "One fallback makes all the others follow, and waiting for the lock cures that.",
            "of two attempts, under half of the commits are in hardware without the wait, and over 80% with it",
            sweep(MACHINE, List.of(FALLS_BACK), List.of(HASTY, PATIENT), 2, 4, 8, CORES),
            readings -> {
              double without = readings.hardwarePercent(FALLS_BACK, HASTY, CORES);
              double with = readings.hardwarePercent(FALLS_BACK, PATIENT, CORES);
              return Verdict.of(
                  without < 50 && with > 80,
                  "%.0f%% without, and %.0f%% with, which is %.1f times as fast",
                  without,
                  with,
                  readings.ratio(FALLS_BACK, PATIENT, HASTY, CORES));
            }),
        new Claim(
            "slides/lazy",
            "Lazy subscription commits more in hardware than eager.",
            "a larger share of the commits is in hardware, with two attempts at 16 cores",
            sweep(MACHINE, List.of(FALLS_BACK), List.of("htm-2", "htm-2-lazy"), CORES),
            readings -> {
              double lazy = readings.hardwarePercent(FALLS_BACK, "htm-2-lazy", CORES);
              double eager = readings.hardwarePercent(FALLS_BACK, "htm-2", CORES);
              return Verdict.of(lazy > eager, "%.1f%% against %.1f%%", lazy, eager);
            }),
        new Claim(
            "slides/heuristic",
            "HEURISTIC beats GCC's policy.",
            "in the geometric mean of four workloads, at 16 cores",
            sweep(MACHINE, MIX, List.of("htm-gcc", "htm-heuristic"), CORES),
            readings -> {
              double ratio =
                  geometricMean(
                      MIX, each -> readings.ratio(each, "htm-heuristic", "htm-gcc", CORES));
              return Verdict.of(ratio > 1, "%.2f times", ratio);
            }),
        new Claim(
            "slides/tuner",
            "TUNER follows the best policy.",
            "it reaches 0.9 of each workload's best of three, in the geometric mean",
            sweep(
                MACHINE,
                MIX,
                Stream.concat(RIVALS.stream(), Stream.of("htm-tuner")).toList(),
                CORES),
            readings -> {
              double ratio =
                  geometricMean(
                      MIX,
                      each ->
                          readings.ratio(
                              each, "htm-tuner", readings.best(each, RIVALS, CORES), CORES));
              return Verdict.of(ratio >= 0.9, "%.2f of the best", ratio);
            }));
  }
}
