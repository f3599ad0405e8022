package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.require;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.txsync.htm.Htm;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.htm.sim.machine.Machine.Cache;
import io.txsync.htm.sim.machine.Machine.Cost;
import io.txsync.stm.TxIntArray;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The memory system, seen through programs small enough to count their misses by hand. */
class CacheTest {
  private static final int PRIVATE_LINES = 64;
  private static final int SHARED_LINES = 1024;
  private static final int INTS_PER_LINE = Machine.LINE_BYTES / Integer.BYTES;
  private static final int PASSES = 4;
  private static final Machine SMALL =
      Machine.broadwell().withCaches(new Cache(4, 4), new Cache(64, 4)).withStoreOverlap(1);

  /** An operation reads each line of an array. */
  static final class Scan implements Program {
    private final int[] data;

    Scan(Map<String, String> arguments) {
      data = new int[Integer.parseInt(arguments.get("lines")) * INTS_PER_LINE];
    }

    @Override
    public void run(int core) {
      int[] array = data;
      while (Core.isRunning()) {
        for (int i = 0; i < array.length; i += INTS_PER_LINE) {
          require(array[i] == 0, "nobody writes");
        }
        Core.completeOperation();
      }
    }
  }

  @Test
  void dataThatFitsThePrivateCacheStopsMissing() {
    assertThat(misses(scan(PRIVATE_LINES / 2).run())).isZero();
  }

  @Test
  void dataThatOverflowsThePrivateCacheComesFromTheSharedOne() {
    Result result = scan(2 * PRIVATE_LINES).run();
    assertThat(result.count(Count.SHARED_CACHE_MISSES)).isEqualTo(PASSES * 2 * PRIVATE_LINES);
    assertThat(result.count(Count.MEMORY_MISSES)).isZero();
  }

  @Test
  void dataThatOverflowsBothComesFromMemory() {
    Result result = scan(4 * SHARED_LINES).run();
    assertThat(result.count(Count.MEMORY_MISSES))
        .isCloseTo(PASSES * 4L * SHARED_LINES, withinPercentage(10));
  }

  @Test
  void readersShareLinesWithoutTakingThemFromEachOther() {
    assertThat(misses(scan(8).on(SMALL, 4).measuring(4000, 4000).run())).isZero();
  }

  /** Each core writes its own element, a stride after the last core's. */
  static final class Writers implements Program {
    private final int[] data = new int[Core.count() * INTS_PER_LINE];
    private final int stride;

    Writers(Map<String, String> arguments) {
      stride = Integer.parseInt(arguments.get("stride"));
    }

    @Override
    public void run(int core) {
      while (Core.isRunning()) {
        data[core * stride] = core;
        Core.compute(50);
        Core.completeOperation();
      }
    }
  }

  @Test
  void neighboursInOneLineFightOverItAndThoseALineApartDoNot() {
    Result apart = write(SMALL, 8, INTS_PER_LINE);
    Result together = write(SMALL, 8, 1);
    assertThat(apart.count(Count.TRANSFER_MISSES)).isZero();
    assertThat(together.count(Count.TRANSFER_MISSES)).isGreaterThan(100);
    assertThat(together.cycles()).isGreaterThan(3 * apart.cycles());
  }

  @Test
  void transfersOfOneLineDoNotOverlap() {
    Result result = write(SMALL, 16, 1);
    long backToBack = result.count(Count.TRANSFER_MISSES) * SMALL.cost(Cost.TRANSFER);
    assertThat(result.cycles()).isCloseTo(backToBack, withinPercentage(15));
  }

  @Test
  void transfersAreDearerAcrossChips() {
    Result oneChip = write(SMALL, 8, 1);
    Result eightChips = write(SMALL.withCoresPerChip(1), 8, 1);
    assertThat(oneChip.count(Count.REMOTE_MISSES)).isZero();
    assertThat(eightChips.count(Count.REMOTE_MISSES)).isGreaterThan(100);
    assertThat(eightChips.cycles()).isGreaterThan(2 * oneChip.cycles());
  }

  @Test
  void coresOfAChipShareOneFetchFromAnother() {
    Result twoChips = write(SMALL.withCoresPerChip(8), 16, 1);
    assertThat(twoChips.count(Count.REMOTE_MISSES))
        .isPositive()
        .isLessThan(twoChips.count(Count.TRANSFER_MISSES) / 2);
  }

  /** The warm-up is a transaction that aborts, and the one operation reads the first lines. */
  static final class AfterAbort implements Program {
    static final int LINES = 100;

    private final TxIntArray cells;
    private final int firstLine;

    AfterAbort(Map<String, String> arguments) {
      HybridEngines.bareHardware(HtmProfile.of(Core.machine())).install();
      cells = new TxIntArray(2 * LINES * INTS_PER_LINE);
      firstLine = Integer.parseInt(arguments.get("firstLine"));
    }

    @Override
    public void run(int core) {
      Htm.light(Integer.MAX_VALUE, Integer.MAX_VALUE).beginAlwaysAbort(() -> read(firstLine));
      Core.completeOperation();
      read(0);
      Core.completeOperation();
    }

    private void read(int from) {
      for (int line = from; line < from + LINES; line++) {
        require(cells.get(line * INTS_PER_LINE) == 0, "nobody writes");
      }
    }
  }

  @Test
  void linesStayWarmAfterAnAbort() {
    Simulation simulation =
        Simulation.of(AfterAbort.class).on(Machine.broadwell(), 1).measuring(1, 1);
    Result warm = simulation.arguments(Map.of("firstLine", "0")).run();
    Result cold = simulation.arguments(Map.of("firstLine", "" + AfterAbort.LINES)).run();
    assertThat(misses(cold) - misses(warm)).isCloseTo(AfterAbort.LINES, withinPercentage(10));
    assertThat(warm.cycles()).isLessThan(cold.cycles());
  }

  private static Simulation scan(int lines) {
    return Simulation.of(Scan.class)
        .arguments(Map.of("lines", "" + lines))
        .on(SMALL, 1)
        .measuring(2, PASSES);
  }

  private static Result write(Machine machine, int cores, int stride) {
    return Simulation.of(Writers.class)
        .arguments(Map.of("stride", "" + stride))
        .on(machine, cores)
        .measuring(500, 1000)
        .run();
  }

  private static long misses(Result result) {
    return result.count(Count.SHARED_CACHE_MISSES)
        + result.count(Count.TRANSFER_MISSES)
        + result.count(Count.REMOTE_MISSES)
        + result.count(Count.MEMORY_MISSES);
  }
}
