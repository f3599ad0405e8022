package io.txsync.bench;

import io.txsync.bench.workloads.CostProfiler;
import io.txsync.bench.workloads.WaitBenchmark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs a measurement in one fresh JVM. */
record Jmh(int iterationMillis, List<String> jvmOptions, Path agentJar) {
  /** With more threads than cores, the JIT needs two or three iterations. */
  private static final int WARM_UP_ITERATIONS = 4;

  private static final int MEASURED_ITERATIONS = 4;

  /**
   * Fixed and touched in advance, so that no fork measures page faults. The largest workload needs
   * 300 MB.
   */
  private static final List<String> HEAP = List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch");

  /** JMH uses {@code Unsafe}, and each fork's warning would land in the table of results. */
  private static final int FIRST_JAVA_TO_WARN_OF_UNSAFE = 24;

  Score run(Measurement measurement) throws RunnerException {
    String benchmark = measurement.workload().getName() + "." + measurement.method();
    List<String> appended = new ArrayList<>(jvmOptions);
    if (Runtime.version().feature() >= FIRST_JAVA_TO_WARN_OF_UNSAFE) {
      appended.add("--sun-misc-unsafe-memory-access=allow");
    }
    if (measurement.agentOptions() != null) {
      appended.add("-javaagent:" + agentJar + "=" + measurement.agentOptions());
    }
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark) + "$")
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.MICROSECONDS)
            .threads(measurement.threads())
            .forks(1)
            .warmupIterations(WARM_UP_ITERATIONS)
            .warmupTime(TimeValue.milliseconds(iterationMillis))
            .measurementIterations(MEASURED_ITERATIONS)
            .measurementTime(TimeValue.milliseconds(iterationMillis))
            .jvmArgsPrepend(HEAP.toArray(String[]::new))
            .jvmArgsAppend(appended.toArray(String[]::new))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    measurement.parameters().forEach(options::param);
    List<String> costs = List.of();
    if (measurement.workload() == WaitBenchmark.class) {
      options.addProfiler(CostProfiler.class);
      costs = CostProfiler.LABELS;
    }
    RunResult result = new Runner(options.build()).runSingle();
    return new Score(
        result.getPrimaryResult().getScore(),
        costs.stream()
            .map(
                label -> Objects.requireNonNull(result.getSecondaryResults().get(label)).getScore())
            .toList());
  }
}
