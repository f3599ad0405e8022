package io.txsync.bench.workloads;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;
import org.openjdk.jmh.runner.IterationType;

/**
 * Reports what a fork's throughput cost, over all its scored iterations: the process's CPU time for
 * an operation, the collector's included, and the waits that its threads recorded. JMH calls it
 * while those threads are stopped.
 */
public final class CostProfiler implements InternalProfiler {
  /** The names of the results, which are all in microseconds. */
  public static final List<String> LABELS =
      List.of("cpu/op", "wait p50", "p99", "p99.9", "p99.99", "max");

  private static final double[] PERCENTILES = {50, 99, 99.9, 99.99, 100};
  private static final int SIGNIFICANT_DIGITS = 2;
  private static final List<Histogram> OF_THREADS = new CopyOnWriteArrayList<>();

  private final Histogram waits = new Histogram(SIGNIFICANT_DIGITS);
  private Duration cpuAtStart = Duration.ZERO;
  private long cpuNanos;
  private long operations;
  private int iterations;

  /** Whether the benchmark method of that name records waits, and so has costs to report. */
  public static boolean appliesTo(Class<?> workload, String method) {
    return Stream.of(workload.getMethods())
        .filter(each -> each.getName().equals(method))
        .flatMap(each -> Stream.of(each.getParameterTypes()))
        .anyMatch(state -> state == WaitBenchmark.Waits.class || state == Pauses.class);
  }

  /** Returns a histogram of nanoseconds for one thread. */
  static Histogram newWaitHistogram() {
    Histogram histogram = new Histogram(SIGNIFICANT_DIGITS);
    OF_THREADS.add(histogram);
    return histogram;
  }

  @Override
  public String getDescription() {
    return "CPU time per operation, and wait percentiles";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    OF_THREADS.forEach(Histogram::reset);
    cpuAtStart = cpuTime();
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    if (iteration.getType() != IterationType.MEASUREMENT) {
      return List.of();
    }
    if (++iterations == iteration.getCount()) {
      return totals(); // the last iteration only tears down, and runs beside the other fork's
    }
    cpuNanos += cpuTime().minus(cpuAtStart).toNanos();
    operations += result.getMetadata().getAllOps();
    OF_THREADS.forEach(waits::add);
    return List.of();
  }

  private List<ScalarResult> totals() {
    List<ScalarResult> results = new ArrayList<>();
    results.add(micros(LABELS.get(0), (double) cpuNanos / operations));
    for (int i = 0; i < PERCENTILES.length; i++) {
      results.add(micros(LABELS.get(i + 1), (double) waits.getValueAtPercentile(PERCENTILES[i])));
    }
    return results;
  }

  /** JMH counts a result as 0 in the iterations that lack it, so their maximum is the result. */
  private static ScalarResult micros(String label, double nanos) {
    return new ScalarResult(label, nanos / 1000, "us", AggregationPolicy.MAX);
  }

  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
  }
}
