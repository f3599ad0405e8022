package io.txsync.htm.sim.opacity;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.machine.Core;
import io.txsync.htm.sim.machine.Machine;
import io.txsync.htm.sim.machine.Program;
import io.txsync.htm.sim.machine.Simulation;
import io.txsync.htm.sim.opacity.History.Attempt;
import io.txsync.stm.StmEngine;
import io.txsync.stm.runtime.WithoutListener;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks histories of the {@link MixedWorkload}, from real threads and from the simulator. */
@Tag("slow")
class MixedOpacityTest {
  private static final long SEED = Long.getLong("txsync.seed", 1);
  private static final int SEEDS = Integer.getInteger("txsync.seeds", 5);

  @ParameterizedTest
  @ValueSource(ints = {2, Integer.MAX_VALUE})
  @ExtendWith(WithoutListener.class) // which would turn each single call into a transaction
  void historyOfRealThreadsIsOpaque(int values) throws Exception {
    MixedWorkload workload = new MixedWorkload(values, () -> LockSupport.parkNanos(1000));
    List<List<Attempt>> threads =
        Recorder.onThreads(3, SEED, random -> workload.work(random, 1000));
    assertThat(workload.historyOf(threads).isOpaque()).isTrue();
  }

  static final class Simulated implements Program {
    private final MixedWorkload workload;
    private final List<List<Attempt>> threads = new ArrayList<>();

    Simulated(Map<String, String> arguments) {
      StmEngine.named("norec-partitioned").install();
      int values = Integer.parseInt(arguments.get("values"));
      workload = new MixedWorkload(values, () -> Core.compute(500));
    }

    /** Only one core runs at a time, so the list needs no lock. */
    @Override
    public void run(int core) {
      SplittableRandom random = new SplittableRandom(ThreadLocalRandom.current().nextLong());
      List<Attempt> attempts = new ArrayList<>();
      threads.add(attempts);
      for (int i = 0; i < 100; i++) {
        attempts.addAll(workload.work(random, 1));
        Core.completeOperation();
      }
    }

    @Override
    public void check() {
      if (!workload.historyOf(threads).isOpaque()) {
        throw new AssertionError("the history is not opaque");
      }
    }
  }

  /**
   * The simulator can stall a thread inside a commit or a validation, which real ones seldom do.
   */
  @ParameterizedTest
  @ValueSource(ints = {2, Integer.MAX_VALUE})
  void noScheduleGivesAHistoryThatIsNotOpaque(int values) {
    Simulation simulation =
        Simulation.of(Simulated.class)
            .arguments(Map.of("values", String.valueOf(values)))
            .on(Machine.broadwell(), 4)
            .seed(SEED + values)
            .shaken();
    assertThat(simulation.search(SEEDS)).isEmpty();
  }
}
