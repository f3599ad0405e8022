package io.txsync.bench;

import io.txsync.bench.workloads.BufferBenchmark;
import io.txsync.bench.workloads.DequeBenchmark;
import io.txsync.bench.workloads.GrowthBenchmark;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.CompilerHints;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Starts a JMH fork for each side, and has the two take turns in short rounds.
 *
 * <p>The rounds cancel drift in the machine's speed, which both sides see alike. They cannot cancel
 * what is fixed for the life of a JVM, such as the JIT's decisions and the layout of the heap. So
 * all the rounds of two forks yield just one ratio, and the interval is taken over such pairs.
 */
record JmhHarness(int roundMillis, List<String> jvmOptions) implements Harness {
  /**
   * An STM inlines into large methods, which take the JIT most of a second of processor time, and
   * beside eight busy threads five seconds. The pause after each round gives it the cores instead.
   */
  private static final int WARM_UP_ROUNDS = 8;

  /** With more threads than cores, the JIT works almost only in the pauses. */
  private static final int WARM_UP_ROUNDS_WHEN_OVERSUBSCRIBED = 16;

  private static final int WARM_UP_MILLIS = 75;

  /** Few, because another pair narrows the interval more than a longer one. Even, for fairness. */
  private static final int ROUNDS = 6;

  /**
   * Over a tree of millions, a young collection takes 100 ms or more and comes every second or two.
   * A fork that ran for less than that would leave collections out of its score.
   */
  private static final int ROUNDS_ON_A_LARGE_TREE = 20;

  /** The end of a round ends every wait, so a round has to be longer than those it measures. */
  private static final int WAIT_ROUND_FACTOR = 4;

  private static final int LARGE_TREE = 1_000_000;

  /**
   * Fixed and touched in advance, so that no fork measures page faults. A workload that needs more
   * than 300 MB asks for a heap of its own.
   */
  private static final List<String> HEAP = List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch");

  /** JMH uses {@code Unsafe}, and each fork's warning would land in the table of results. */
  private static final int FIRST_JAVA_TO_WARN_OF_UNSAFE = 24;

  /** JMH locks this file to keep two runs from disturbing each other. */
  private static final Path JMH_LOCK = Path.of(System.getProperty("java.io.tmpdir"), "jmh.lock");

  static {
    // The two runners of a pair cannot both hold JMH's lock, so measure() holds it for them.
    System.setProperty("jmh.ignoreLock", "true");
  }

  @Override
  public Pair measure(Comparison comparison, boolean oursFirst)
      throws IOException, InterruptedException {
    try (FileChannel lock =
        FileChannel.open(JMH_LOCK, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw new IOException("another JMH run holds " + JMH_LOCK);
      }
      CompilerHints.hintsFile(); // JMH sets this up lazily, and not for two runners at once
      int warmUps = Math.max(warmUps(comparison.ours()), warmUps(comparison.peer()));
      int rounds = Math.max(rounds(comparison.ours()), rounds(comparison.peer()));
      int millis =
          roundMillis * (comparison.metric() == Metric.LONGEST_WAIT ? WAIT_ROUND_FACTOR : 1);
      try (Fork ours = fork(comparison.ours(), warmUps, rounds, millis);
          Fork peer = fork(comparison.peer(), warmUps, rounds, millis)) {
        alternate(oursFirst ? List.of(ours, peer) : List.of(peer, ours), warmUps, rounds);
        return new Pair(ours.score(), peer.score());
      }
    }
  }

  private static void alternate(List<Fork> forks, int warmUps, int rounds)
      throws IOException, InterruptedException {
    runTogether(forks); // JMH sets the workload up in the first iteration
    for (int round = 0; round < warmUps; round++) {
      for (Fork fork : forks) {
        fork.startTurn();
        fork.awaitTurn(false);
      }
      for (Fork fork : forks) {
        fork.awaitIdle();
      }
    }
    // The order is AB, BA, AB and so on, so that a steady drift favours neither side.
    for (int round = 0; round < rounds; round++) {
      for (int turn = 0; turn < 2; turn++) {
        Fork fork = forks.get((round + turn) % 2);
        fork.startTurn();
        fork.awaitTurn(true);
        fork.awaitIdle();
      }
    }
    runTogether(forks); // JMH checks the workload and tears it down in the last iteration
  }

  private static void runTogether(List<Fork> forks) throws IOException, InterruptedException {
    for (Fork fork : forks) {
      fork.startTurn();
    }
    for (Fork fork : forks) {
      fork.awaitTurn(false);
    }
  }

  private Fork fork(Measurement measurement, int warmUps, int rounds, int millis)
      throws IOException {
    String benchmark = measurement.workload().getName() + "." + measurement.method();
    List<String> appended = new ArrayList<>(jvmOptions);
    appended.addAll(measurement.jvmOptions());
    if (Runtime.version().feature() >= FIRST_JAVA_TO_WARN_OF_UNSAFE) {
      appended.add("--sun-misc-unsafe-memory-access=allow");
    }
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark) + "$")
            .mode(Mode.Throughput)
            .threads(measurement.threads())
            .forks(1)
            .syncIterations(!mayStarve(measurement))
            .warmupIterations(1 + warmUps)
            .warmupTime(TimeValue.milliseconds(WARM_UP_MILLIS))
            .measurementIterations(rounds + 1)
            .measurementTime(TimeValue.milliseconds(millis))
            .jvmArgsPrepend(HEAP.toArray(String[]::new))
            .jvmArgsAppend(appended.toArray(String[]::new))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    measurement.parameters().forEach(options::param);
    return new Fork(measurement, options);
  }

  /**
   * JMH keeps all threads working until each has finished a call. A consumer that finds the buffer
   * empty whenever it is woken may not for minutes, unless the others stop.
   */
  private static boolean mayStarve(Measurement measurement) {
    return measurement.workload() == BufferBenchmark.class
        || measurement.workload() == DequeBenchmark.class;
  }

  private static int warmUps(Measurement measurement) {
    if (measurement.workload() == GrowthBenchmark.class) {
      return 1; // a single call takes seconds
    }
    boolean oversubscribed = measurement.threads() > Runtime.getRuntime().availableProcessors();
    return oversubscribed ? WARM_UP_ROUNDS_WHEN_OVERSUBSCRIBED : WARM_UP_ROUNDS;
  }

  private static int rounds(Measurement measurement) {
    int entries = Integer.parseInt(measurement.parameters().getOrDefault("entries", "0"));
    return entries < LARGE_TREE ? ROUNDS : ROUNDS_ON_A_LARGE_TREE;
  }
}
