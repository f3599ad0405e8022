package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.assertNoSeedFails;
import static io.txsync.htm.sim.machine.Checks.require;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.barriers.SpinBarrier;
import io.txsync.stm.TxInt;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Searches for a schedule that breaks one of the library's barriers. */
@Tag("slow")
class BarrierSearchTest {
  private static final int PHASES = 80;

  static final class Barriers {
    private Barriers() {}

    static CyclicBarrier of(Map<String, String> arguments, Runnable action) {
      return arguments.get("subject").equals("spin")
          ? new SpinBarrier(Core.count(), action)
          : new AahtmBarrier(Core.count(), action);
    }
  }

  static final class Phases implements Program {
    private final int[] reached = new int[Core.count()];
    private final AtomicInteger indexSum = new AtomicInteger();
    private final TxInt scouted = new TxInt(0);
    private final CyclicBarrier barrier;
    private int trips;

    Phases(Map<String, String> arguments) {
      barrier = Barriers.of(arguments, () -> trips++);
    }

    @Override
    public void run(int core) throws Exception {
      for (int phase = 1; phase <= PHASES; phase++) {
        // The others arrive together and, if the straggler is late enough, park together.
        if (phase % Core.count() == core) {
          Core.compute(1L << ThreadLocalRandom.current().nextInt(8, 22));
        }
        reached[core] = phase;
        indexSum.addAndGet(
            barrier instanceof AahtmBarrier scouting
                ? scouting.await(() -> scouted.updateAndGet(value -> value + 1))
                : barrier.await());
        require(trips == phase, "the action did not run once for each phase");
        for (int other : reached) {
          require(other >= phase, "a core passed before another had arrived");
        }
        Core.completeOperation();
      }
    }

    @Override
    public void check() {
      int parties = Core.count();
      require(indexSum.get() == PHASES * parties * (parties - 1) / 2, "an index came twice");
      require(scouted.get() == 0, "a scout's write was kept");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"spin", "aahtm"})
  void noScheduleLetsACorePassEarly(String barrier) {
    assertNoSeedFails(Phases.class, barrier);
  }

  /** Core 0's timeout races with the last arrival, at each of a row of barriers. */
  static final class Impatient implements Program {
    private final List<CyclicBarrier> barriers = new ArrayList<>();
    private final AtomicInteger ready = new AtomicInteger();
    private final boolean[][] passed = new boolean[PHASES][Core.count()];

    Impatient(Map<String, String> arguments) {
      for (int i = 0; i < PHASES; i++) {
        barriers.add(Barriers.of(arguments, () -> {}));
      }
    }

    @Override
    public void run(int core) throws InterruptedException {
      for (int i = 0; i < PHASES; i++) {
        // The cores set out together, so that the timeout is near the last arrival.
        ready.incrementAndGet();
        while (ready.get() < (i + 1) * Core.count()) {
          Thread.onSpinWait();
        }
        long nanos = core == 0 ? 1L << ThreadLocalRandom.current().nextInt(4, 14) : Long.MAX_VALUE;
        try {
          barriers.get(i).await(nanos, NANOSECONDS);
          passed[i][core] = true;
        } catch (TimeoutException | BrokenBarrierException e) {
          require(barriers.get(i).isBroken(), "a core was turned away from a whole barrier");
        }
        Core.completeOperation();
      }
    }

    @Override
    public void check() {
      for (boolean[] cores : passed) {
        for (boolean each : cores) {
          require(each == cores[0], "a barrier both opened and broke");
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"spin", "aahtm"})
  void aTimeoutBreaksTheBarrierForAllOrForNone(String barrier) {
    assertNoSeedFails(Impatient.class, barrier);
  }
}
