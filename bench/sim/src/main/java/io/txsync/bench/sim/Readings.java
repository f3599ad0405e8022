package io.txsync.bench.sim;

import io.txsync.htm.sim.machine.Count;
import io.txsync.htm.sim.machine.Result;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The results of one claim's runs. */
record Readings(List<Point> points, Function<Point, Result> results) {
  /** Operations per thousand cycles. */
  double rate(String workload, String sync, int cores) {
    return of(workload, sync, cores).operationsPerKilocycle();
  }

  double ratio(String workload, String sync, String baseline, int cores) {
    return rate(workload, sync, cores) / rate(workload, baseline, cores);
  }

  /** The fastest of {@code syncs}. */
  String best(String workload, List<String> syncs, int cores) {
    return Collections.max(syncs, Comparator.comparingDouble(sync -> rate(workload, sync, cores)));
  }

  /** The percentage of commits that were in hardware. */
  double hardwarePercent(String workload, String sync, int cores) {
    Result result = of(workload, sync, cores);
    return 100.0 * result.count(Count.HARDWARE_COMMITS) / result.count(Count.COMMITS);
  }

  double hardwareAbortsPerCommit(String workload, String sync, int cores) {
    Result result = of(workload, sync, cores);
    double aborts =
        Stream.of(
                Count.CONFLICT_ABORTS,
                Count.CAPACITY_ABORTS,
                Count.EXPLICIT_ABORTS,
                Count.OTHER_ABORTS)
            .mapToLong(result::count)
            .sum();
    return aborts / result.count(Count.COMMITS);
  }

  static double geometricMean(List<String> workloads, ToDoubleFunction<String> figure) {
    return Math.exp(workloads.stream().mapToDouble(figure).map(Math::log).average().orElseThrow());
  }

  private Result of(String workload, String sync, int cores) {
    return points.stream()
        .filter(
            point ->
                point.workload().equals(workload)
                    && point.sync().equals(sync)
                    && point.cores() == cores)
        .map(results)
        .findFirst()
        .orElseThrow();
  }
}
