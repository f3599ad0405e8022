package io.txsync.observing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.RetryPolicy;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.ChildJvm;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The events in processes that lack a recorder, have not started it, or run out of stack. */
final class RuntimeTest {
  private static final String QUICK = "-XX:TieredStopAtLevel=1";

  @TempDir Path folder;

  @Test
  void libraryRunsSilentlyWithoutTheRecordersModule() throws Exception {
    assertThat(ChildJvm.run(folder, Troubled.class, QUICK, "--limit-modules=java.base"))
        .isEqualTo("started\ndone".replace("\n", System.lineSeparator()));
    assertThat(
            ChildJvm.run(
                folder,
                Troubled.class,
                QUICK,
                modulePath(),
                "--add-modules=io.txsync.primitives",
                "--limit-modules=io.txsync.primitives"))
        .isEqualTo("started\ndone".replace("\n", System.lineSeparator()));
  }

  @Test
  void withoutARecordingOnlyASlowPathLoadsOneClassOfTheRecorder() throws Exception {
    List<String> lines =
        ChildJvm.run(folder, Troubled.class, QUICK, "-Xlog:class+load::none")
            .lines()
            .map(line -> line.split(" ", -1)[0])
            .filter(name -> name.matches("jdk\\.jfr\\..*|started|done"))
            .toList();
    assertThat(lines).containsExactly("started", "jdk.jfr.FlightRecorder", "done");
  }

  @Test
  void lateRecordingOnTheModulePathSurvivesAnOverflowAtAnyDepth() throws Exception {
    Path file = folder.resolve("recording.jfr");
    String output =
        ChildJvm.run(
            folder,
            Overflowing.class,
            QUICK,
            "-Xss256k",
            "-Dfile=" + file,
            modulePath(),
            "--add-modules=io.txsync.primitives");
    assertThat(output.lines()).containsExactly("started", "done", "started", "done");
    assertThat(RecordingFile.readAllEvents(file))
        .extracting(event -> event.getEventType().getName())
        .contains(
            "txsync.LockWait", "txsync.ElisionFallback", "txsync.Conflict", "txsync.Starvation");
  }

  private static String modulePath() throws Exception {
    return "--module-path=" + homeOf(Stm.class) + File.pathSeparator + homeOf(IdleStrategy.class);
  }

  private static Path homeOf(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  /** Meets each kind of trouble that has an event. */
  static final class Troubled {
    static final TxInt CELL = new TxInt(0);
    static final TxLock HELD = new TicketLock();
    static int attempts;

    private Troubled() {}

    public static void main(String[] args) throws Exception {
      TxLock eliding = new EagerSubscriptionLock(RetryPolicy.fixed(1), new TicketLock());
      eliding.atomic(() -> CELL.add(1));
      new TicketLock().atomic(() -> CELL.add(1));
      System.out.println("started");
      elsewhere(HELD::tryLock);
      boolean acquired = HELD.tryLock(25, MILLISECONDS);
      eliding.atomic(() -> eliding.isLocked());
      attempts = 0;
      Stm.atomic(
          () -> {
            int seen = CELL.get();
            if (attempts++ < 10) {
              elsewhere(() -> CELL.add(1));
            }
            CELL.set(seen + 1);
          });
      System.out.println(acquired ? "two holders" : "done");
    }

    static void elsewhere(Runnable work) throws InterruptedException {
      Thread thread = new Thread(work);
      thread.start();
      thread.join();
    }
  }

  /** Its first events, and so the loading of their classes, come with the stack full. */
  static final class Overflowing {
    private static boolean mustAbort;

    private Overflowing() {}

    public static void main(String[] args) throws Exception {
      Troubled.main(args);
      TxInt commits = new TxInt(0);
      Callable<Boolean> wait = () -> Troubled.HELD.tryLock(1, NANOSECONDS);
      Callable<Boolean> conflict =
          () -> {
            mustAbort = true;
            return Stm.atomic(
                () -> {
                  int seen = commits.get();
                  if (mustAbort) {
                    mustAbort = false;
                    Troubled.elsewhere(() -> commits.add(1));
                  }
                  commits.set(seen + 1);
                  return true;
                });
          };
      wait.call(); // links it
      conflict.call();
      try (Recording recording = new Recording()) {
        recording.enable("txsync.LockWait").withThreshold(Duration.ZERO);
        recording.start();
        for (int round = 0; round < 2; round++) {
          atSomeDepths(wait, 0);
          atSomeDepths(conflict, 0);
        }
        Thread.sleep(100); // for the sampler to admit more
        Troubled.main(args);
        recording.dump(Path.of(System.getProperty("file")));
      }
      if (Stm.inTransaction()) {
        System.out.println("still in a transaction");
      }
    }

    /** Fills the stack, and tries {@code work} until it fits and now and then on the way back. */
    @SuppressWarnings("InfiniteRecursion")
    private static void atSomeDepths(Callable<?> work, int depth) throws Exception {
      try {
        atSomeDepths(work, depth + 1);
      } catch (StackOverflowError full) {
        work.call();
      }
      if (depth % 64 == 0) {
        work.call();
      }
    }
  }
}
