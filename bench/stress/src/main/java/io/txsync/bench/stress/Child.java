package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Violation;
import java.time.Duration;
import java.util.regex.Pattern;

/** The entry point of a stage's JVM. Its last line of output is its summary. */
final class Child {
  /** Long enough for a busy machine, and for the library's own 10 s diagnosis to come first. */
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private Child() {}

  /** Takes the stage, the seed, the pattern, and the time to stop in epoch milliseconds. */
  public static void main(String[] args) {
    Stage stage = new Stage(args[0]);
    long seed = Long.parseLong(args[1]) * 31 + stage.name().hashCode();
    stage.engine(seed).install();
    Soak soak = new Soak(stage.workloads(Pattern.compile(args[2])), seed, PATIENCE);
    Duration length = Duration.ofMillis(Long.parseLong(args[3]) - System.currentTimeMillis());
    watch(Thread.currentThread(), length.plus(PATIENCE).plusSeconds(10));
    try {
      System.out.println(soak.run(length));
    } catch (Violation violation) {
      System.out.println(violation.getMessage());
      if (violation.getCause() != null) {
        violation.getCause().printStackTrace(System.out);
      }
      System.exit(1);
    }
  }

  /** The main thread watches the workers, but its checks use the library too, and could hang. */
  private static void watch(Thread main, Duration limit) {
    Thread watchdog =
        new Thread(
            () -> {
              try {
                Thread.sleep(Math.max(limit.toMillis(), PATIENCE.toMillis()));
              } catch (InterruptedException e) {
                return;
              }
              System.out.println("no progress between rounds: " + ThreadDump.describe(main));
              System.exit(1);
            });
    watchdog.setDaemon(true);
    watchdog.start();
  }
}
