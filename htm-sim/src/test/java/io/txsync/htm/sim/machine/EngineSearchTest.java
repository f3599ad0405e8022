package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.assertNoSeedFails;
import static io.txsync.htm.sim.machine.Checks.require;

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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Searches for a schedule that breaks one of the library's engines. */
@Tag("slow")
class EngineSearchTest {
  private static final int ROUNDS = 25;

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

  @ParameterizedTest
  @MethodSource("engines")
  void noScheduleLosesTheWakeUpOfARetry(String engine) {
    assertNoSeedFails(Relay.class, engine);
  }
}
