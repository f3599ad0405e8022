package io.txsync.bench.sim;

import static io.txsync.bench.sim.Claim.sweep;
import static io.txsync.bench.sim.Claim.withinFactorOfTwo;

import io.txsync.bench.sim.Claim.Verdict;
import io.txsync.htm.sim.machine.Machine;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM", section IV. */
final class AahtmClaims {
  private static final Machine MACHINE = Machine.broadwell();
  private static final int CORES = 16;
  private static final List<String> ARRAYS =
      List.of("array-small", "array-small-hot", "array-large", "array-large-hot");
  private static final List<String> LOCKS =
      List.of("tatas", "ticket", "tatas-aahtm", "tatas-pri-aahtm", "ticket-aahtm");
  private static final List<String> ALL =
      Stream.concat(LOCKS.stream(), Stream.of("htm-1", "htm-10")).toList();

  private AahtmClaims() {}

  static List<Claim> all() {
    return List.of(
        new Claim(
            "aahtm/ticket",
            "The scouting ticket lock is 2 to 3 times the plain one on large ArrayBench.",
            "from 1.6 to 3.6 times, at 16 cores",
            sweep(
                MACHINE,
                List.of("array-large"),
                List.of("ticket", "ticket-aahtm"),
                1,
                2,
                4,
                8,
                CORES),
            readings -> {
              double ratio = readings.ratio("array-large", "ticket-aahtm", "ticket", CORES);
              return Verdict.of(ratio >= 1.6 && ratio <= 3.6, "%.2f times", ratio);
            }),
        new Claim(
            "aahtm/htm-10",
            "htm-10 wins only with a small footprint and low contention.",
            "it is the fastest of seven on array-small, and on none of the other three",
            sweep(MACHINE, ARRAYS, ALL, CORES),
            readings -> {
              List<String> winners =
                  ARRAYS.stream().map(array -> readings.best(array, ALL, CORES)).toList();
              return Verdict.of(
                  winners.lastIndexOf("htm-10") == 0,
                  "the winners are %s (small), %s (small, hot), %s (large) and %s (large, hot)",
                  winners.toArray());
            }),
        new Claim(
            "aahtm/htm-1",
            "There, htm-1 loses to locks.",
            "the best lock is faster on array-small",
            sweep(MACHINE, List.of("array-small"), ALL, CORES),
            readings -> {
              String lock = readings.best("array-small", LOCKS, CORES);
              double ratio = readings.ratio("array-small", "htm-1", lock, CORES);
              return Verdict.of(ratio < 1, "%.2f times %s", ratio, lock);
            }),
        new Claim(
            "aahtm/opt",
            "A scout that skips the contended write helps under high contention.",
            "ticket-aahtm gains over 5% on array-large-hot",
            sweep(
                MACHINE,
                List.of("array-large-hot"),
                List.of("ticket-aahtm", "ticket-aahtm-opt"),
                CORES),
            readings -> {
              double ratio =
                  readings.ratio("array-large-hot", "ticket-aahtm-opt", "ticket-aahtm", CORES);
              return Verdict.of(ratio > 1.05, "%.2f times", ratio);
            }),
        scoutingWins(
            "aahtm/map", "Scouting wins the large write-heavy MapBench.", "map-large-write"),
        scoutingWins("aahtm/cache", "Scouting wins the write-heavy cache.", "cache-write"),
        new Claim(
            "aahtm/hazard",
            "Scouts on an array of 10 lines cost about 20%, and a guard removes that.",
            "tatas-aahtm loses 10 to 40% to tatas, and under 5% with the guard",
            sweep(
                MACHINE,
                List.of("array-hazard"),
                List.of("tatas", "tatas-aahtm", "tatas-aahtm-opt"),
                CORES),
            readings -> {
              double loss =
                  100 * (1 - readings.ratio("array-hazard", "tatas-aahtm", "tatas", CORES));
              double guarded =
                  100 * (1 - readings.ratio("array-hazard", "tatas-aahtm-opt", "tatas", CORES));
              return Verdict.of(
                  withinFactorOfTwo(loss, 20) && guarded < 5,
                  "it loses %.0f%%, and %.0f%% with the guard",
                  loss,
                  guarded);
            }),
        new Claim(
            "aahtm/fallback",
            "A scouting fallback lock softens HTM's collapse.",
            "it gains over 10% on vacation and on array-large, at 16 cores",
            sweep(
                MACHINE,
                List.of("vacation", "array-large"),
                List.of("htm-10", "htm-10-fb-aahtm"),
                1,
                4,
                CORES),
            readings -> {
              double vacation = readings.ratio("vacation", "htm-10-fb-aahtm", "htm-10", CORES);
              double array = readings.ratio("array-large", "htm-10-fb-aahtm", "htm-10", CORES);
              return Verdict.of(
                  vacation > 1.1 && array > 1.1, "%.2f and %.2f times", vacation, array);
            }),
        new Claim(
            "aahtm/barrier",
            "The scouting barrier gains up to 15% on BackwardSolver.",
            "the largest gain at 2 to 16 cores is from 7.5 to 30%",
            sweep(
                MACHINE,
                List.of("solver"),
                List.of("spin-barrier", "aahtm-barrier"),
                2,
                4,
                8,
                CORES),
            readings -> {
              double gain =
                  IntStream.of(2, 4, 8, CORES)
                      .mapToDouble(
                          cores ->
                              100
                                  * (readings.ratio(
                                          "solver", "aahtm-barrier", "spin-barrier", cores)
                                      - 1))
                      .max()
                      .orElseThrow();
              return Verdict.of(withinFactorOfTwo(gain, 15), "up to %.0f%%", gain);
            }));
  }

  private static Claim scoutingWins(String name, String paperSays, String workload) {
    return new Claim(
        name,
        paperSays,
        "a scouting lock is the fastest of seven, at 16 cores",
        sweep(MACHINE, List.of(workload), ALL, CORES),
        readings -> {
          String scouting =
              readings.best(
                  workload, ALL.stream().filter(sync -> sync.contains("aahtm")).toList(), CORES);
          String other =
              readings.best(
                  workload, ALL.stream().filter(sync -> !sync.contains("aahtm")).toList(), CORES);
          double ratio = readings.ratio(workload, scouting, other, CORES);
          return Verdict.of(ratio > 1, "%s is %.2f times %s", scouting, ratio, other);
        });
  }
}
