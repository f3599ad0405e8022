package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.failureOf;
import static io.txsync.htm.sim.machine.Checks.require;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.htm.sim.machine.SimulationFailure.Kind;
import io.txsync.locks.TicketLock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs that go wrong end with a report, and leave nothing behind. */
@Timeout(60)
@Tag("slow")
class FailureTest {
  @TempDir Path folder;

  static final class Embrace implements Program {
    private final Lock[] locks = {new TicketLock(), new TicketLock()};
    private final CountDownLatch bothHoldOne = new CountDownLatch(2);

    @Override
    @SuppressWarnings("LockNotBeforeTry") // neither core gets as far as unlocking
    public void run(int core) throws InterruptedException {
      locks[core].lock();
      bothHoldOne.countDown();
      bothHoldOne.await();
      locks[1 - core].lock();
    }
  }

  @Test
  void aDeadlockSaysWhatEachCoreWaitsForAndWhoHoldsIt() {
    SimulationFailure failure = failureOf(Simulation.of(Embrace.class).seed(7));
    assertThat(failure.kind()).isEqualTo(Kind.DEADLOCK);
    assertThat(failure.getMessage())
        .startsWith("deadlock with seed 7")
        .containsPattern("core 0 waits for .*TicketLock.*thread core 1.*Embrace.run")
        .containsPattern("core 1 waits for .*TicketLock.*thread core 0.*Embrace.run");
  }

  @Test
  void aFailedRunStillWritesItsTrace() throws IOException {
    Path file = folder.resolve("trace.json");
    failureOf(Simulation.of(Embrace.class).tracing(file));
    assertThat(Files.readString(file)).contains("\"parked\"").endsWith("]}\n");
  }

  /** Core 0 spins, core 1 parks, and any other finishes. */
  static final class Forgotten implements Program {
    private final AtomicInteger signal = new AtomicInteger();

    @Override
    public void run(int core) {
      while (core < 2 && signal.get() == 0) {
        if (core == 0) {
          Thread.onSpinWait();
        } else {
          LockSupport.park("the signal");
        }
      }
    }
  }

  @Test
  void aLivelockSaysWhereEachUnfinishedCoreIs() {
    SimulationFailure failure =
        failureOf(Simulation.of(Forgotten.class).on(Machine.rock(), 3).livelockAfter(100_000));
    assertThat(failure.kind()).isEqualTo(Kind.LIVELOCK);
    assertThat(failure.getMessage())
        .contains("no progress in 100000 cycles", "core 1 waits for the signal")
        .containsPattern("core 0 is running in .*Forgotten.run")
        .doesNotContain("core 2");
  }

  /** It never touches shared memory where another core could run. */
  static final class Aloof implements Program {
    private final boolean inMonitor;

    Aloof(Map<String, String> arguments) {
      inMonitor = Boolean.parseBoolean(arguments.get("inMonitor"));
    }

    @Override
    public void run(int core) {
      if (inMonitor) {
        spinInMonitor();
      }
      while (true) {
        Core.compute(1000);
      }
    }

    private synchronized void spinInMonitor() {
      while (inMonitor) {
        Thread.onSpinWait();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aLoopThatLetsNoOtherCoreRunIsALivelockToo(String inMonitor) {
    Simulation simulation =
        Simulation.of(Aloof.class).arguments(Map.of("inMonitor", inMonitor)).livelockAfter(100_000);
    assertThat(failureOf(simulation).kind()).isEqualTo(Kind.LIVELOCK);
    assertThat(liveCores()).isEmpty();
  }

  @Test
  void patienceMayRunOutBeforeAnyCoreHasStarted() {
    SimulationFailure failure = failureOf(Simulation.of(Forgotten.class).livelockAfter(1));
    assertThat(failure.kind()).isEqualTo(Kind.LIVELOCK);
    assertThat(failure).hasMessageContaining("core 1 has not started");
    assertThat(liveCores()).isEmpty();
  }

  static final class Nameless implements Program {
    @Override
    public void run(int core) {
      Core.compute(core * 100_000L);
      while (core == 0 && !Thread.interrupted()) {
        LockSupport.park(this);
      }
      Core.completeOperation();
    }

    @Override
    public String toString() {
      throw new IllegalStateException("no name");
    }
  }

  @Test
  void aBlockerThatCannotDescribeItselfDoesNotHideTheDeadlock() {
    assertThat(failureOf(Simulation.of(Nameless.class)))
        .hasMessageStartingWith("deadlock")
        .hasMessageContaining("core 0 waits for " + Nameless.class.getName());
  }

  /** It throws at the stage that its argument names, while the other cores are busy or asleep. */
  static final class Throwing implements Program {
    private final Lock lock = new TicketLock();
    private final String stage;

    Throwing(Map<String, String> arguments) {
      stage = arguments.get("stage");
      reach("set-up");
    }

    @Override
    public void run(int core) {
      for (int i = 0; i < 5; i++) {
        lock.lock();
        try {
          Core.compute(20_000);
          reach("core " + core);
        } finally {
          lock.unlock();
        }
      }
    }

    @Override
    public void check() {
      reach("check");
    }

    private void reach(String reached) {
      if (stage.equals(reached)) {
        throw new ArithmeticException("in " + reached);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"set-up", "core 5", "check"})
  void whatTheProgramThrowsIsTheCauseAndNoThreadOutlivesTheRun(String stage) {
    Simulation simulation =
        Simulation.of(Throwing.class).on(Machine.rock(), 16).arguments(Map.of("stage", stage));
    SimulationFailure failure = failureOf(simulation);
    assertThat(liveCores()).isEmpty();
    assertThat(failure.kind()).isEqualTo(Kind.EXCEPTION);
    assertThat(failure).hasMessageContaining(stage + " threw");
    assertThat(failure).cause().isInstanceOf(ArithmeticException.class).hasMessage("in " + stage);
  }

  /** Core 1 comes too late for the race, unless core 0 stalls between its check and its act. */
  static final class CheckThenAct implements Program {
    private final AtomicInteger taken = new AtomicInteger();
    private final AtomicInteger winners = new AtomicInteger();

    @Override
    public void run(int core) {
      Core.compute(core * 3000L);
      if (taken.get() == 0) {
        taken.set(1);
        winners.incrementAndGet();
      }
    }

    @Override
    public void check() {
      require(winners.get() == 1, "there are two winners");
    }
  }

  @Test
  void aShakenSearchFindsARaceThatQuietRunsMissAndItsSeedReplaysIt() {
    Simulation quiet = Simulation.of(CheckThenAct.class);
    assertThat(quiet.search(20)).isEmpty();
    SimulationFailure found = quiet.shaken().search(2000).orElseThrow();
    assertThat(found).hasRootCauseMessage("there are two winners");
    assertThat(failureOf(quiet.shaken().seed(found.seed()))).hasMessage(found.getMessage());
  }

  /** Core 0 leaves a synchronized method and an initializer by exceptions, and then must wait. */
  static final class Unwinding implements Program {
    private final AtomicInteger signal = new AtomicInteger();

    static final class Broken {
      static final int VALUE = Integer.parseInt("none");

      private Broken() {}
    }

    @Override
    public void run(int core) {
      if (core == 1) {
        Core.compute(10_000);
        signal.set(1);
        return;
      }
      try {
        refuse();
      } catch (ArithmeticException expected) {
        // The core goes on.
      }
      try {
        new ConcurrentHashMap<Integer, Integer>().computeIfAbsent(0, key -> 1 / key);
      } catch (ArithmeticException expected) {
        // The core goes on.
      }
      try {
        signal.set(Broken.VALUE);
      } catch (ExceptionInInitializerError expected) {
        // The core goes on.
      }
      for (int polls = 0; signal.get() == 0; polls++) {
        require(polls < 1_000_000, "the other core never runs");
        Thread.onSpinWait();
      }
    }

    private synchronized void refuse() {
      if (signal.get() == 0) {
        throw new ArithmeticException();
      }
    }
  }

  @Test
  void otherCoresRunAgainOnceAnExceptionHasLeftAMonitorOrAnInitializer() {
    assertThat(Simulation.of(Unwinding.class).search(1)).isEmpty();
  }

  static final class Spawning implements Program {
    @Override
    public void run(int core) {
      new Thread(() -> {}).start();
    }
  }

  @Test
  void aProgramCannotStartThreads() {
    assertThat(failureOf(Simulation.of(Spawning.class)))
        .hasMessageContaining("cannot start threads");
  }

  static final class ReallyBlocked implements Program {
    @Override
    public void run(int core) throws InterruptedException {
      new Semaphore(0).acquire();
    }
  }

  @Test
  void aWaitThatTheSimulatorCannotFollowIsReportedWithItsPlace() {
    SimulationFailure failure = failureOf(Simulation.of(ReallyBlocked.class));
    assertThat(failure.kind()).isEqualTo(Kind.UNSUPPORTED);
    assertThat(failure).hasMessageContaining("ReallyBlocked.run");
    assertThat(liveCores()).isEmpty();
  }

  @Test
  void anInterruptCancelsAnEndlessRunAndStaysSet() {
    Thread caller = Thread.currentThread();
    CompletableFuture<Void> interrupter =
        CompletableFuture.runAsync(
            () -> {
              while (!liveCores().contains("core 1")) {
                LockSupport.parkNanos(1_000_000);
              }
              caller.interrupt();
            });
    assertThatThrownBy(Simulation.of(SimulationTest.Steady.class)::run)
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    interrupter.join();
    assertThat(liveCores()).isEmpty();
  }

  private static List<String> liveCores() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(Processor.class::isInstance)
        .map(Thread::getName)
        .toList();
  }
}
