package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.require;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.txsync.htm.sim.machine.Machine.Cache;
import io.txsync.htm.sim.machine.Machine.Cost;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TxLock;
import io.txsync.stm.TxIntArray;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulationTest {
  private static final Simulation COUNTING =
      Simulation.of(Counting.class).on(Machine.broadwell(), 4).measuring(20, 200);

  @TempDir Path folder;

  /** It depends on all that a host does differently each time: locks, chance, hashes and time. */
  static final class Counting implements Program {
    private final TxLock lock = new AahtmTicketLock(true, ScoutPolicy.paper());
    private final TxIntArray counters = new TxIntArray(256);

    @Override
    public void run(int core) {
      while (Core.isRunning()) {
        int index = ThreadLocalRandom.current().nextInt(counters.length());
        lock.atomic(() -> counters.add(index, 1));
        Core.compute(System.identityHashCode(new Object()) % 64 + System.nanoTime() % 64);
        Core.completeOperation();
      }
    }
  }

  @Test
  void oneSeedGivesOneResultAndOneTrace() throws IOException {
    Path first = folder.resolve("first.json");
    Path second = folder.resolve("second.json");
    assertThat(COUNTING.tracing(first).run()).isEqualTo(COUNTING.tracing(second).run());
    assertThat(first).hasSameBinaryContentAs(second);
    assertThat(Files.readString(first)).contains("\"operation\"", "\"lock held\"", "core 3");
  }

  @Test
  void anotherSeedGivesAnotherResult() {
    assertThat(COUNTING.seed(2).run()).isNotEqualTo(COUNTING.run());
  }

  @Test
  void runsSideBySideDoNotDisturbEachOther() {
    Simulation shaken = COUNTING.shaken();
    CompletableFuture<Result> other = CompletableFuture.supplyAsync(shaken::run);
    assertThat(shaken.run()).isEqualTo(other.join());
  }

  static final class Steady implements Program {
    @Override
    public void run(int core) {
      while (Core.isRunning()) {
        Core.compute(1000);
        Core.completeOperation();
      }
    }
  }

  @Test
  void theWarmUpIsNotMeasured() {
    Result result = Simulation.of(Steady.class).on(Machine.rock(), 1).measuring(50, 100).run();
    assertThat(result.count(Count.OPERATIONS)).isEqualTo(100);
    assertThat(result.cycles()).isEqualTo(100_000);
    assertThat(result.operationsPerKilocycle()).isEqualTo(1);
  }

  @Test
  void aLimitOnCyclesEndsAnEndlessMeasurement() {
    assertThat(Simulation.of(Steady.class).forAtMost(30_000).run().cycles()).isEqualTo(30_000);
  }

  @Test
  void independentWorkScalesTo256Cores() {
    Result result = Simulation.of(Steady.class).on(Machine.t5440(), 256).measuring(512, 2560).run();
    assertThat(result.operationsPerKilocycle()).isCloseTo(256, withinPercentage(10));
  }

  static final class RollCall implements Program {
    private final Lock lock = new ReentrantLock();
    private final Set<Integer> present = new HashSet<>();
    private int count;

    @Override
    public void run(int core) {
      lock.lock();
      try {
        present.add(core);
        count++;
      } finally {
        lock.unlock();
      }
    }

    @Override
    public void check() {
      require(count == 256 && present.size() == 256, "a core is missing");
      require(Core.count() == 256, "the count is wrong");
      require(Runtime.getRuntime().availableProcessors() == 256, "the host shows through");
    }
  }

  @Test
  void eachOf256CoresGetsItsTurnAtOneLock() {
    Result result = Simulation.of(RollCall.class).on(Machine.t5440(), 256).run();
    assertThat(result.count(Count.REMOTE_MISSES)).isPositive();
  }

  static final class Sleeping implements Program {
    @Override
    public void run(int core) throws InterruptedException {
      long start = System.nanoTime();
      Thread.sleep(3_600_000);
      require(NANOSECONDS.toSeconds(System.nanoTime() - start) == 3600, "the clock is off");
    }
  }

  @Test
  void anHourOfSleepPassesInVirtualTime() {
    Result result = Simulation.of(Sleeping.class).livelockAfter(Long.MAX_VALUE).run();
    assertThat(result.cycles() / 1_000_000 / Machine.broadwell().megahertz()).isEqualTo(3600);
  }

  static final class Fresh implements Program {
    private static final AtomicInteger SET_UPS = new AtomicInteger();

    Fresh(Map<String, String> arguments) {
      require(SET_UPS.incrementAndGet() == 1, "an earlier run shows through");
      require(arguments.equals(Map.of("size", "3")), "the arguments are wrong");
    }

    @Override
    public void run(int core) throws ClassNotFoundException {
      ClassLoader context = Thread.currentThread().getContextClassLoader();
      require(context.loadClass(Fresh.class.getName()) == Fresh.class, "a look-up leaves the run");
    }
  }

  @Test
  void eachRunGetsItsArgumentsAndClassesOfItsOwn() {
    assertThat(Simulation.of(Fresh.class).arguments(Map.of("size", "3")).search(2)).isEmpty();
  }

  @Test
  void settingsThatMakeNoSenseAreRejectedByName() {
    Machine machine = Machine.asf();
    assertRejected(() -> COUNTING.on(machine, 0), "cores");
    assertRejected(() -> COUNTING.on(machine, 257), "257");
    assertRejected(() -> COUNTING.measuring(-1, 1), "warmUp");
    assertRejected(() -> COUNTING.measuring(0, 0), "measured");
    assertRejected(() -> COUNTING.forAtMost(0), "cycles");
    assertRejected(() -> COUNTING.livelockAfter(0), "cycles");
    assertRejected(() -> COUNTING.search(0), "seeds");
    assertRejected(() -> machine.with(Cost.HIT, 0), "cycles");
    assertRejected(() -> machine.withCoresPerChip(0), "cores");
    assertRejected(() -> machine.withStoreOverlap(0), "misses");
    assertRejected(() -> machine.withCaches(new Cache(1, 3), new Cache(8, 4)), "3 ways");
    assertRejected(() -> Core.compute(-1), "cycles");
    assertThatNullPointerException().isThrownBy(() -> Simulation.of(null));
    assertThatNullPointerException().isThrownBy(() -> COUNTING.on(null, 1));
  }

  @Test
  void aTraceThatCannotBeWrittenIsNamed() {
    Path file = folder.resolve("absent/trace.json");
    assertThatThrownBy(COUNTING.tracing(file)::run)
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining(file.toString());
  }

  @Test
  void anOrdinaryThreadMayComputeButHasNoClock() {
    Core.compute(10);
    Core.unfriendlyInstruction();
    assertThatIllegalStateException().isThrownBy(Core::count);
    assertThatIllegalStateException().isThrownBy(Core::completeOperation);
  }

  private static void assertRejected(Runnable call, String word) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(word);
  }
}
