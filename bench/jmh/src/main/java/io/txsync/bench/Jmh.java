package io.txsync.bench;

import io.txsync.bench.workloads.CostProfiler;
import io.txsync.bench.workloads.DequeBenchmark;
import io.txsync.bench.workloads.ElisionBenchmark;
import io.txsync.bench.workloads.LargeTransactionBenchmark;
import io.txsync.bench.workloads.MapBenchmark;
import io.txsync.bench.workloads.PaperBenchmark;
import io.txsync.bench.workloads.PolicyBenchmark;
import io.txsync.bench.workloads.TransferBenchmark;
import io.txsync.bench.workloads.TwoMapsBenchmark;
import io.txsync.bench.workloads.WaitBenchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.BenchmarkResultMetaData;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs a measurement in one fresh JVM. */
record Jmh(int iterationMillis, List<String> jvmOptions) {
  /** The launcher names it. */
  private static final String AGENT_JAR =
      System.getProperty("txsync.agent.jar", "agent/target/txsync-agent.jar");

  /** Enough where waiting threads park, and leave the JIT a core. */
  private static final int WARM_UP_ITERATIONS = 4;

  /**
   * An STM inlines into large methods, which take the JIT most of a second of processor time. Its
   * threads seldom park, so the JIT gets only a share of a core, and needs five seconds beside
   * eight of them on two cores. The peers of these workloads get the same warm-up.
   */
  private static final Set<Class<?>> TRANSACTIONAL =
      Set.of(
          DequeBenchmark.class,
          ElisionBenchmark.class,
          LargeTransactionBenchmark.class,
          MapBenchmark.class,
          PaperBenchmark.class,
          PolicyBenchmark.class,
          TransferBenchmark.class,
          TwoMapsBenchmark.class);

  private static final int FURTHER_WARM_UPS_PER_THREAD_ON_A_CORE = 5;

  private static final int MEASURED_ITERATIONS = 4;

  /**
   * Over a tree of millions, a young collection takes 200 ms and comes every second or two. A run
   * has to span several, or its score shows only whether it met one.
   */
  private static final int MEASURED_ITERATIONS_ON_A_LARGE_TREE = 16;

  private static final int LARGE_TREE = 1_000_000;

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
      appended.add("-javaagent:" + AGENT_JAR + "=" + measurement.agentOptions());
    }
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark) + "$")
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.MICROSECONDS)
            .threads(measurement.threads())
            .forks(1)
            .warmupIterations(warmUpIterations(measurement))
            .warmupTime(TimeValue.milliseconds(iterationMillis))
            .measurementIterations(measuredIterations(measurement))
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
        throughput(result),
        costs.stream()
            .map(
                label -> Objects.requireNonNull(result.getSecondaryResults().get(label)).getScore())
            .toList());
  }

  /**
   * All operations over the wall time, in microseconds. JMH's own score adds up the threads' rates,
   * each over a window of its own. A thread that is still waiting when an iteration starts has a
   * short window, so long turns at a lock can score several times what the lock can do.
   */
  private static double throughput(RunResult result) {
    BenchmarkResultMetaData fork = result.getBenchmarkResults().iterator().next().getMetadata();
    long micros = TimeUnit.MILLISECONDS.toMicros(fork.getStopTime() - fork.getMeasurementTime());
    return (double) fork.getMeasurementOps() / Math.max(micros, 1);
  }

  private static int measuredIterations(Measurement measurement) {
    int entries = Integer.parseInt(measurement.parameters().getOrDefault("entries", "0"));
    return entries < LARGE_TREE ? MEASURED_ITERATIONS : MEASURED_ITERATIONS_ON_A_LARGE_TREE;
  }

  private static int warmUpIterations(Measurement measurement) {
    if (!TRANSACTIONAL.contains(measurement.workload())) {
      return WARM_UP_ITERATIONS;
    }
    int cores = Runtime.getRuntime().availableProcessors();
    return WARM_UP_ITERATIONS
        + FURTHER_WARM_UPS_PER_THREAD_ON_A_CORE * measurement.threads() / cores;
  }
}
