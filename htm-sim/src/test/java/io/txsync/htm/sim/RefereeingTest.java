package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.sim.ConflictDetection.EAGER;
import static io.txsync.htm.sim.ConflictDetection.LAZY;
import static io.txsync.htm.sim.Others.elsewhere;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.TxInt;
import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.contention.StandardManager;
import io.txsync.stm.orec.Referee.Clash;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** When a conflict between two hardware transactions is settled, and for whom. */
class RefereeingTest {
  private static final int LOST = CONFLICT | RETRY;
  private static final Outcome BOTH_COMMIT = new Outcome(COMMITTED, COMMITTED);
  private static final Outcome ATTACKER_WINS = new Outcome(COMMITTED, LOST);
  private static final Outcome ENEMY_WINS = new Outcome(LOST, COMMITTED);

  private final TxInt cell = new TxInt(0);
  private final TxInt other = new TxInt(0);
  private final List<String> calls = new CopyOnWriteArrayList<>();

  private record Outcome(int attacker, int enemy) {}

  private static CacheLineHtm htm(ConflictDetection when, Supplier<ContentionManager> managers) {
    return new CacheLineHtm(
        HtmProfile.flexTm().toBuilder()
            .signatureBits(0)
            .conflictDetection(when)
            .contentionManager(managers)
            .build());
  }

  private CacheLineHtm spiedOn(ConflictDetection when, StandardManager manager) {
    return htm(when, () -> new Spy(manager.get(), calls::add));
  }

  private void access(boolean writes) {
    if (writes) {
      cell.set(1);
    } else {
      cell.get();
    }
  }

  private Actor pausedEnemy(CacheLineHtm htm, Clash clash, AtomicInteger status) {
    return Actor.pausedIn(
        pause ->
            status.set(
                htm.begin(
                    () -> {
                      access(clash != Clash.WRITE_READ);
                      pause.run();
                    })));
  }

  /** Runs a transaction that is older than those it starts, has read more and has aborted more. */
  private int asSenior(CacheLineHtm htm, Runnable body) {
    AtomicInteger status = new AtomicInteger();
    elsewhere(
        () -> {
          htm.forceAborts(1, 0, 0);
          htm.begin(other::get);
          calls.clear();
          status.set(
              htm.begin(
                  () -> {
                    for (int i = 0; i < 5; i++) {
                      other.get();
                    }
                    body.run();
                  }));
        });
    return status.get();
  }

  private Outcome juniorAttacks(CacheLineHtm htm, Clash clash) {
    AtomicInteger attacker = new AtomicInteger();
    int enemy =
        asSenior(
            htm,
            () -> {
              access(clash != Clash.WRITE_READ);
              elsewhere(() -> attacker.set(htm.begin(() -> access(clash != Clash.READ_WRITE))));
            });
    return new Outcome(attacker.get(), enemy);
  }

  private Outcome seniorAttacks(CacheLineHtm htm, Clash clash) {
    AtomicInteger enemy = new AtomicInteger();
    List<Actor> enemies = new ArrayList<>();
    int attacker =
        asSenior(
            htm,
            () -> {
              enemies.add(pausedEnemy(htm, clash, enemy));
              access(clash != Clash.READ_WRITE);
            });
    enemies.forEach(Actor::finish);
    return new Outcome(attacker, enemy.get());
  }

  @ParameterizedTest
  @EnumSource
  void readerCommitsBeforeAWriterUnlessDetectionIsEager(ConflictDetection when) {
    assertThat(juniorAttacks(htm(when, StandardManager.REQUESTER_WINS), Clash.READ_WRITE))
        .isEqualTo(when == EAGER ? ATTACKER_WINS : BOTH_COMMIT);
  }

  @ParameterizedTest
  @CsvSource({
    "EAGER, WRITE_WRITE, writeWrite",
    "MIXED, WRITE_WRITE, writeWrite",
    "LAZY, WRITE_WRITE, writeWrite at commit",
    "EAGER, WRITE_READ, writeRead",
    "MIXED, WRITE_READ, writeRead at commit",
    "LAZY, WRITE_READ, writeRead at commit",
    "EAGER, READ_WRITE, readWrite"
  })
  void managerIsAskedOnceAtTheAccessOrTheCommit(ConflictDetection when, Clash clash, String call) {
    assertThat(juniorAttacks(spiedOn(when, StandardManager.REQUESTER_WINS), clash))
        .isEqualTo(ATTACKER_WINS);
    assertThat(calls).filteredOn(name -> name.matches("(read|write).*")).containsExactly(call);
  }

  @ParameterizedTest
  @CsvSource({
    "REQUESTER_WINS, EAGER, true, true",
    "REQUESTER_WINS, LAZY, true, true",
    "REQUESTER_LOSES, EAGER, false, false",
    "REQUESTER_LOSES, LAZY, false, false",
    "COMMITTER_WINS, EAGER, false, false",
    "COMMITTER_WINS, LAZY, true, true",
    "AGE, EAGER, false, true",
    "AGE, LAZY, false, true",
    "SIZE, EAGER, false, true",
    "SIZE, LAZY, false, true",
    "ABORTS, EAGER, false, true",
    "ABORTS, LAZY, false, true"
  })
  void managerElectsTheSameWinnerOfEachConflictWithOrWithoutBackOff(
      StandardManager manager, ConflictDetection when, boolean juniorWins, boolean seniorWins) {
    for (Supplier<ContentionManager> managers : List.of(manager, manager.withBackOff())) {
      for (Clash clash : Clash.values()) {
        boolean harmless = when == LAZY && clash == Clash.READ_WRITE;
        assertThat(juniorAttacks(htm(when, managers), clash))
            .as("junior's %s under %s", clash, managers)
            .isEqualTo(harmless ? BOTH_COMMIT : juniorWins ? ATTACKER_WINS : ENEMY_WINS);
        assertThat(seniorAttacks(htm(when, managers), clash))
            .as("senior's %s under %s", clash, managers)
            .isEqualTo(harmless ? BOTH_COMMIT : seniorWins ? ATTACKER_WINS : ENEMY_WINS);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void backOffLetsBothCommitIfTheEnemyFinishesMeanwhile(Clash clash) {
    AtomicReference<Actor> enemy = new AtomicReference<>();
    Consumer<String> finishEnemyOnStall =
        call -> {
          if (call.equals("stall")) {
            enemy.get().finish();
          }
        };
    CacheLineHtm htm =
        htm(
            EAGER,
            () -> new Spy(StandardManager.REQUESTER_WINS.withBackOff().get(), finishEnemyOnStall));
    AtomicInteger status = new AtomicInteger();
    enemy.set(pausedEnemy(htm, clash, status));
    int attacker = htm.begin(() -> access(clash != Clash.READ_WRITE));
    enemy.get().finish();
    assertThat(new Outcome(attacker, status.get())).isEqualTo(BOTH_COMMIT);
  }

  @Test
  void managerHearsOfEachStageOfAnAttempt() {
    juniorAttacks(spiedOn(EAGER, StandardManager.REQUESTER_LOSES), Clash.WRITE_WRITE);
    assertThat(String.join(" ", calls))
        .isEqualTo("canBegin begin canBegin begin writeWrite aborted commit committed");
  }
}
