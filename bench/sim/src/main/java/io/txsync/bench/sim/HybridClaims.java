package io.txsync.bench.sim;

import static io.txsync.bench.sim.Claim.sweep;
import static io.txsync.bench.sim.Claim.withinFactorOfTwo;

import io.txsync.bench.sim.Claim.Verdict;
import io.txsync.htm.sim.machine.Machine;
import java.util.List;
import java.util.stream.Stream;

/** Dalessandro et al., "Hybrid NOrec", sections 4.2 and 5.2. */
final class HybridClaims {
  private static final Machine ROCK = Machine.rock();
  private static final Machine ASF = Machine.asf();
  private static final String ONE = "hybrid-norec-1c";
  private static final String TEN = "hybrid-norec-10c";
  private static final String UNFILTERED = "hybrid-norec-naive";
  private static final String FILTERED = "hybrid-norec-naive-sw-exists";
  private static final List<String> HYBRIDS = List.of(UNFILTERED, FILTERED, "phtm-serial");

  private HybridClaims() {}

  static List<Claim> all() {
    return List.of(
        new Claim(
            "hybrid/deque",
            "On the 16-thread deque, PhTM commits about 24% in software, and the hybrid 0.6%.",
            "each within a factor of two",
            sweep(ROCK, List.of("deque"), List.of("norec", "phtm", ONE), 1, 2, 4, 16),
            readings -> {
              double phased = 100 - readings.hardwarePercent("deque", "phtm", 16);
              double hybrid = 100 - readings.hardwarePercent("deque", ONE, 16);
              return Verdict.of(
                  withinFactorOfTwo(phased, 24) && withinFactorOfTwo(hybrid, 0.6),
                  "%.1f%% and %.1f%%",
                  phased,
                  hybrid);
            }),
        new Claim(
            "hybrid/counters",
            "More counters mean fewer hardware aborts, but dearer validation.",
            "with ten for one, 16 cores abort less, and do less when kept in software",
            sweep(
                ROCK,
                List.of("hash-key-change"),
                List.of(ONE, TEN, ONE + "-software", TEN + "-software"),
                16),
            readings -> {
              double one = readings.hardwareAbortsPerCommit("hash-key-change", ONE, 16);
              double ten = readings.hardwareAbortsPerCommit("hash-key-change", TEN, 16);
              double software =
                  readings.ratio("hash-key-change", TEN + "-software", ONE + "-software", 16);
              return Verdict.of(
                  ten < one && software < 1,
                  "%.2f aborts per commit for %.2f; software runs at %.2f times",
                  ten,
                  one,
                  software);
            }),
        new Claim(
            "hybrid/ssca2-norec",
            "On ssca2, NOrec does not scale.",
            "8 cores do less than twice what one does",
            sweep(ASF, List.of("ssca2"), List.of("norec", UNFILTERED, FILTERED), 1, 2, 4, 8),
            readings -> {
              double speedUp =
                  readings.rate("ssca2", "norec", 8) / readings.rate("ssca2", "norec", 1);
              return Verdict.of(speedUp < 2, "%.2f times", speedUp);
            }),
        new Claim(
            "hybrid/sw-exists",
            "There, SW-Exists removes nearly all of 1.1 aborts per commit.",
            "within a factor of two without the filter, and under a tenth of that with it",
            sweep(ASF, List.of("ssca2"), List.of(UNFILTERED, FILTERED), 8),
            readings -> {
              double without = readings.hardwareAbortsPerCommit("ssca2", UNFILTERED, 8);
              double with = readings.hardwareAbortsPerCommit("ssca2", FILTERED, 8);
              return Verdict.of(
                  withinFactorOfTwo(without, 1.1) && with < without / 10,
                  "%.2f without, and %.3f with",
                  without,
                  with);
            }),
        new Claim(
            "hybrid/labyrinth",
            "NOrec beats the hybrids on labyrinth.",
            "it is faster than the best of three, at 8 cores",
            sweep(
                ASF,
                List.of("labyrinth"),
                Stream.concat(Stream.of("norec"), HYBRIDS.stream()).toList(),
                8),
            readings -> {
              String best = readings.best("labyrinth", HYBRIDS, 8);
              double ratio = readings.ratio("labyrinth", "norec", best, 8);
              return Verdict.of(ratio > 1, "%.2f times %s", ratio, best);
            }));
  }
}
