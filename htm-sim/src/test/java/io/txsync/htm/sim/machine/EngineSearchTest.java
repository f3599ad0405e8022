package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.assertNoSeedFails;
import static io.txsync.htm.sim.machine.Checks.require;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxInt;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Searches for a schedule that breaks one of the library's engines. */
class EngineSearchTest {
  private static final int ROUNDS = 25;
  private static final String DEFAULT_ENGINE = "norec-partitioned";

  static List<String> engines() {
    return List.copyOf(StmEngine.names());
  }

  /** Transfers and audits. The accounts have lines of their own, so some transfers overlap. */
  static final class Bank implements Program {
    private final TxInt[] accounts = new TxInt[5];
    private final AtomicInteger[] expected = new AtomicInteger[accounts.length];
    private boolean sawHalfATransfer;

    Bank(Map<String, String> arguments) {
      StmEngine.named(arguments.get("subject")).install();
      Arrays.setAll(accounts, unused -> new TxInt(0));
      Arrays.setAll(expected, unused -> new AtomicInteger());
    }

    @Override
    public void run(int core) {
      Random random = ThreadLocalRandom.current();
      for (int i = 0; i < ROUNDS; i++) {
        if (random.nextInt(3) == 0) {
          Stm.atomic(this::audit);
        } else {
          transfer(random);
        }
        Core.completeOperation();
      }
    }

    /** A hybrid runs those with an unfriendly instruction in software, beside the others. */
    private void transfer(Random random) {
      int from = random.nextInt(accounts.length);
      int to = random.nextInt(accounts.length);
      int kind = random.nextInt(10);
      if (kind == 0) {
        Stm.irrevocable(() -> move(from, to));
      } else {
        Stm.atomic(
            () -> {
              move(from, to);
              if (kind < 4) {
                Core.unfriendlyInstruction();
              }
            });
      }
      expected[from].decrementAndGet();
      expected[to].incrementAndGet();
    }

    private void move(int from, int to) {
      accounts[from].set(accounts[from].get() - 1);
      accounts[to].add(1);
    }

    /** The flag is not rolled back, so it also tells of an attempt that went on to abort. */
    private void audit() {
      int total = 0;
      for (TxInt account : accounts) {
        total += account.get();
      }
      if (total != 0) {
        sawHalfATransfer = true;
      }
    }

    @Override
    public void check() {
      require(!sawHalfATransfer, "an audit saw half a transfer");
      for (int i = 0; i < accounts.length; i++) {
        require(accounts[i].get() == expected[i].get(), "a transfer was lost");
      }
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("engines")
  void noScheduleLosesATransferOrShowsHalfOfOne(String engine) {
    assertNoSeedFails(Bank.class, engine);
  }

  /** The cores take turns, so a single lost wake-up stops them all. */
  static final class Relay implements Program {
    private final TxInt turn;

    Relay(Map<String, String> arguments) {
      StmEngine.named(arguments.get("subject")).install();
      turn = new TxInt(0);
    }

    @Override
    public void run(int core) {
      for (int i = 0; i < ROUNDS / 2; i++) {
        Stm.atomic(
            () -> {
              if (turn.get() % Core.count() != core) {
                Stm.retry();
              }
              turn.add(1);
            });
        Core.completeOperation();
      }
    }

    @Override
    public void check() {
      require(turn.get() == ROUNDS / 2 * Core.count(), "a turn was lost");
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("engines")
  void noScheduleLosesTheWakeUpOfARetry(String engine) {
    assertNoSeedFails(Relay.class, engine);
  }

  /**
   * A token lies in one of two cells or in neither, and a third cell counts it. So each of the two
   * keeps changing back to zero, but both are zero only when the count is. An audit reads enough
   * other cells to make {@code norec-partitioned} turn to its clock.
   */
  static final class Token implements Program {
    private static final int AUDITS = 40;

    private final TxInt left;
    private final TxInt right;
    private final TxInt count;
    private final TxInt[] others = new TxInt[17];
    private final boolean snapshotsRunOnce;
    private final AtomicInteger auditorsDone = new AtomicInteger();
    private boolean sawAMiscount;

    Token(Map<String, String> arguments) {
      StmEngine.named(arguments.get("subject")).install();
      snapshotsRunOnce = arguments.get("subject").equals(DEFAULT_ENGINE);
      left = new TxInt(0);
      right = new TxInt(0);
      count = new TxInt(0);
      Arrays.setAll(others, unused -> new TxInt(0));
    }

    @Override
    public void run(int core) {
      if (core == 0) {
        moveUntilAudited();
        return;
      }
      for (int i = 0; i < AUDITS; i++) {
        if (ThreadLocalRandom.current().nextInt(4) == 0) {
          auditInASnapshot();
        } else {
          Stm.atomic(this::audit);
        }
        Core.completeOperation();
      }
      auditorsDone.incrementAndGet();
    }

    /** It completes no operation, so auditors that starve count as a livelock. */
    private void moveUntilAudited() {
      while (auditorsDone.get() < Core.count() - 1) {
        Stm.atomic(() -> move(true));
        pause();
        for (int i = 0; i < 8; i++) {
          Stm.atomic(() -> move(false));
          others[i].add(1); // a single call, after which an audit is slow to check this cell
          others[i].add(-1);
        }
      }
    }

    private static void pause() {
      Core.compute(ThreadLocalRandom.current().nextInt(8000));
    }

    private void move(boolean removes) {
      int wasLeft = left.get();
      int present = removes ? 0 : 1;
      if (wasLeft + right.get() != present) {
        count.set(present);
      }
      left.set(present * (1 - wasLeft));
      right.set(present * wasLeft);
    }

    private void auditInASnapshot() {
      int[] runs = {0};
      Stm.snapshot(
          () -> {
            runs[0]++;
            audit();
          });
      require(runs[0] == 1 || !snapshotsRunOnce, "a snapshot ran again");
    }

    /** The flag is not rolled back, so it also tells of an attempt that went on to abort. */
    private void audit() {
      int found = left.get();
      for (TxInt other : others) {
        other.get();
      }
      found += right.get();
      pause();
      if (found != count.get()) {
        sawAMiscount = true;
      }
    }

    @Override
    public void check() {
      audit();
      require(!sawAMiscount, "an audit saw values that were never in memory together");
      require(Arrays.stream(others).allMatch(cell -> cell.get() == 0), "a single call was lost");
    }
  }

  @Test
  void noScheduleMisleadsALargeReaderOrASnapshotOfTheDefaultEngine() {
    assertNoSeedFails(Token.class, DEFAULT_ENGINE);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("engines")
  void noScheduleMisleadsALargeReaderOrASnapshot(String engine) {
    assertNoSeedFails(Token.class, engine);
  }

  /** The first abort walks the stack, and each run initializes the runtime's classes afresh. */
  @Test
  void oneSeedGivesOneScheduleOfAbortsSnapshotsAndWaits() {
    for (Class<? extends Program> program : List.of(Token.class, Bank.class, Relay.class)) {
      Simulation simulation =
          Simulation.of(program)
              .arguments(Map.of("subject", DEFAULT_ENGINE))
              .on(Machine.broadwell(), 4)
              .shaken();
      assertThat(simulation.run()).isEqualTo(simulation.run());
    }
  }
}
