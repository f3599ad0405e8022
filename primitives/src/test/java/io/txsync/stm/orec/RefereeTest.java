package io.txsync.stm.orec;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.contention.ContentionManager.Action;
import io.txsync.stm.contention.ContentionManager.Contender;
import io.txsync.stm.orec.Referee.Clash;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A manager can delay its thread, but not for ever. */
final class RefereeTest {
  private static final int MAX_STALLS = 32;

  @Test
  void attemptStartsWhenTheManagerLetsIt() {
    Stalling manager = new Stalling(3);
    new Referee(() -> manager).begin();
    assertThat(manager.refusalsLeft).isZero();
    assertThat(manager.begun).isTrue();
  }

  @Test
  void attemptStartsThoughTheManagerNeverLetsIt() {
    Stalling manager = new Stalling(1_000);
    new Referee(() -> manager).begin();
    assertThat(manager.refusalsLeft).isEqualTo(1_000 - MAX_STALLS);
    assertThat(manager.begun).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void attackerThatWouldWaitForEverAbortsItself(Clash clash) {
    Referee referee = new Referee(() -> new Stalling(0));
    Contender enemy = new Contender(0, 0, false);
    assertThat(referee.decide(clash, enemy, MAX_STALLS - 1, false)).isEqualTo(Action.WAIT);
    assertThat(referee.decide(clash, enemy, MAX_STALLS, false)).isEqualTo(Action.ABORT_SELF);
    assertThat(referee.standing().isStalled()).isFalse();
  }

  private static final class Stalling implements ContentionManager {
    int refusalsLeft;
    boolean begun;

    Stalling(int refusals) {
      refusalsLeft = refusals;
    }

    @Override
    public boolean canBegin() {
      if (refusalsLeft == 0) {
        return true;
      }
      refusalsLeft--;
      return false;
    }

    @Override
    public void onBegin() {
      begun = true;
    }

    @Override
    public Action onReadWrite(Conflict conflict) {
      return Action.WAIT;
    }

    @Override
    public Action onWriteRead(Conflict conflict) {
      return Action.WAIT;
    }

    @Override
    public Action onWriteWrite(Conflict conflict) {
      return Action.WAIT;
    }
  }
}
