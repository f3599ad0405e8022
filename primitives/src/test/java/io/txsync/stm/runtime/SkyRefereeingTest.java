package io.txsync.stm.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.StmEngine;
import io.txsync.stm.TxLong;
import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.contention.ContentionManager.Action;
import io.txsync.stm.contention.ContentionManager.Conflict;
import io.txsync.stm.contention.ContentionManager.Contender;
import io.txsync.stm.contention.StandardManager;
import io.txsync.stm.orec.Referee.Clash;
import io.txsync.stm.runtime.StagedEngine.Attempt;
import io.txsync.testing.DefaultEngineOnly;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** SkySTM asks the attacker's manager about each conflict, and does as it says. */
@DefaultEngineOnly
final class SkyRefereeingTest {
  private final List<Clash> clashes = new ArrayList<>();
  private final List<Conflict> conflicts = new ArrayList<>();
  private Runnable onStall = () -> {};
  private StagedEngine engine;
  private TxLong cell;
  private TxLong other;

  @ParameterizedTest
  @EnumSource
  void enemyAbortsIfTheManagerSaysSo(Clash clash) {
    stage(true, () -> new Always(Action.ABORT_OTHER));
    Attempt enemy = enemyIn(clash);
    assertThat(attack(engine.begin(), clash)).isTrue();
    assertThat(survives(enemy)).isFalse();
    assertThat(clashes).containsExactly(clash);
    assertThat(conflicts).noneMatch(Conflict::atCommit);
  }

  @ParameterizedTest
  @EnumSource
  void attackerAbortsAndLeavesTheEnemyAloneIfTheManagerSaysSo(Clash clash) {
    stage(true, () -> new Always(Action.ABORT_SELF));
    Attempt enemy = enemyIn(clash);
    assertThat(attack(engine.begin(), clash)).isFalse();
    assertThat(survives(enemy)).isTrue();
    assertThat(clashes).containsExactly(clash);
  }

  @ParameterizedTest
  @EnumSource
  void bothCommitIfTheEnemyFinishesDuringAStall(Clash clash) {
    stage(true, () -> new Always(Action.WAIT));
    Attempt enemy = enemyIn(clash);
    onStall =
        () -> {
          if (conflicts.size() == 3) {
            assertThat(enemy.commit()).isTrue();
          }
        };
    assertThat(attack(engine.begin(), clash)).isTrue();
    assertThat(conflicts).extracting(Conflict::stalls).containsExactly(0, 1, 2);
  }

  @ParameterizedTest
  @EnumSource
  void attackerThatIsAlwaysToldToWaitAbortsAfter32Stalls(Clash clash) {
    stage(true, () -> new Always(Action.WAIT));
    Attempt enemy = enemyIn(clash);
    assertThat(attack(engine.begin(), clash)).isFalse();
    assertThat(survives(enemy)).isTrue();
    assertThat(conflicts).hasSize(32);
  }

  @Test
  void lazyWriterMeetsReadersOnlyAtItsCommitAndDoesNotKnowThem() {
    stage(false, () -> new Always(Action.ABORT_OTHER));
    Attempt reader = enemyIn(Clash.WRITE_READ);
    Attempt writer = engine.begin().then(() -> cell.set(2));
    assertThat(conflicts).isEmpty();
    assertThat(writer.commit()).isTrue();
    assertThat(survives(reader)).isFalse();
    assertThat(conflicts)
        .containsExactly(
            new Conflict(new Contender(0, 0, false), Contender.UNKNOWN_READERS, 0, true));
  }

  @Test
  void soleReaderWritesWithoutAConflict() {
    stage(true, () -> new Always(Action.ABORT_SELF));
    assertThat(engine.begin().then(() -> cell.set(cell.get() + 1)).commit()).isTrue();
    assertThat(conflicts).isEmpty();
  }

  /** The senior has begun first, and has read more. */
  @ParameterizedTest
  @CsvSource({
    "AGE, WRITE_WRITE, false",
    "AGE, READ_WRITE, false",
    "AGE, WRITE_READ, true",
    "SIZE, WRITE_WRITE, false",
    "SIZE, READ_WRITE, false",
    "SIZE, WRITE_READ, true"
  })
  void seniorBeatsAJuniorUnlessItIsAnAnonymousReader(
      StandardManager manager, Clash clash, boolean juniorWins) {
    stage(true, manager);
    Attempt senior = beginWithManyReads().then(() -> access(clash != Clash.WRITE_READ));
    assertThat(attack(engine.begin(), clash)).isEqualTo(juniorWins);
    assertThat(survives(senior)).isEqualTo(!juniorWins);

    Attempt seniorAttacker = beginWithManyReads();
    Attempt junior = enemyIn(clash);
    assertThat(attack(seniorAttacker, clash)).isTrue();
    assertThat(survives(junior)).isFalse();
  }

  private void stage(boolean eager, Supplier<ContentionManager> managers) {
    engine =
        new StagedEngine(
            StmEngine.skyStm().eagerAcquisition(eager).contentionManager(managers).build());
    cell = engine.newCell(0);
    other = engine.newCell(0);
  }

  private Attempt beginWithManyReads() {
    return engine.begin().then(other::get).then(other::get).then(other::get);
  }

  private Attempt enemyIn(Clash clash) {
    return engine.begin().then(() -> access(clash != Clash.WRITE_READ));
  }

  private boolean attack(Attempt attacker, Clash clash) {
    return attacker.then(() -> access(clash != Clash.READ_WRITE)).commit();
  }

  /** A reader finds out that it has lost only at its next read. */
  private boolean survives(Attempt enemy) {
    return enemy.then(other::get).commit();
  }

  private void access(boolean writes) {
    if (writes) {
      cell.set(1);
    } else {
      cell.get();
    }
  }

  private final class Always implements ContentionManager {
    private final Action action;

    Always(Action action) {
      this.action = action;
    }

    @Override
    public Action onReadWrite(Conflict conflict) {
      return answer(Clash.READ_WRITE, conflict);
    }

    @Override
    public Action onWriteRead(Conflict conflict) {
      return answer(Clash.WRITE_READ, conflict);
    }

    @Override
    public Action onWriteWrite(Conflict conflict) {
      return answer(Clash.WRITE_WRITE, conflict);
    }

    @Override
    public void onStall() {
      onStall.run();
    }

    private Action answer(Clash clash, Conflict conflict) {
      clashes.add(clash);
      conflicts.add(conflict);
      return action;
    }
  }
}
