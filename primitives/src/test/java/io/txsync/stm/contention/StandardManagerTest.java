package io.txsync.stm.contention;

import static io.txsync.stm.contention.ContentionManager.Action.ABORT_OTHER;
import static io.txsync.stm.contention.ContentionManager.Action.WAIT;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.contention.ContentionManager.Action;
import io.txsync.stm.contention.ContentionManager.Conflict;
import io.txsync.stm.contention.ContentionManager.Contender;
import io.txsync.testing.DefaultEngineOnly;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The managers' answers, with no engine: ties, when they wait, and what they remember. */
@DefaultEngineOnly
final class StandardManagerTest {
  private static final int PATIENCE = 7;
  private static final Contender ATTACKER = new Contender(5, 5, false);

  /** The attacker has priority 5 and 5 reads. */
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          # manager, the enemy's priority and reads, at an access, at the commit, whether it waits
          REQUESTER_WINS,  9, 9, ABORT_OTHER, ABORT_OTHER, true
          REQUESTER_LOSES, 1, 1, ABORT_SELF,  ABORT_SELF,  true
          COMMITTER_WINS,  1, 1, ABORT_SELF,  ABORT_OTHER, true
          COMMITTER_WINS,  9, 9, ABORT_SELF,  ABORT_OTHER, true
          AGE,             4, 9, ABORT_OTHER, ABORT_OTHER, false
          AGE,             5, 9, ABORT_OTHER, ABORT_OTHER, false
          AGE,             6, 1, ABORT_SELF,  ABORT_SELF,  true
          SIZE,            9, 4, ABORT_OTHER, ABORT_OTHER, true
          SIZE,            9, 5, ABORT_OTHER, ABORT_OTHER, true
          SIZE,            1, 6, ABORT_SELF,  ABORT_SELF,  true
          ABORTS,          4, 9, ABORT_OTHER, ABORT_OTHER, true
          ABORTS,          5, 9, ABORT_OTHER, ABORT_OTHER, true
          ABORTS,          6, 1, ABORT_SELF,  ABORT_SELF,  true
          """)
  void backOffPutsOffTheVerdictOnlyWhileWaitingCanHelp(
      StandardManager policy,
      long priority,
      long reads,
      Action atAccess,
      Action atCommit,
      boolean waits) {
    Contender running = new Contender(priority, reads, false);
    Contender stalled = new Contender(priority, reads, true);
    ContentionManager patient = policy.withBackOff().get();
    for (boolean committing : new boolean[] {false, true}) {
      Action verdict = committing ? atCommit : atAccess;
      Action meanwhile = waits ? WAIT : verdict;
      for (int stalls = 0; stalls < PATIENCE; stalls++) {
        Conflict conflict = new Conflict(ATTACKER, running, stalls, committing);
        assertThat(answers(policy.get(), conflict)).as("%s", conflict).containsOnly(verdict);
        assertThat(answers(patient, conflict))
            .as("%s, with back-off", conflict)
            .containsExactly(meanwhile, meanwhile, committing ? verdict : meanwhile);
      }
      assertThat(answers(patient, new Conflict(ATTACKER, running, PATIENCE, committing)))
          .as("out of patience")
          .containsOnly(verdict);
      assertThat(answers(patient, new Conflict(ATTACKER, stalled, 0, committing)))
          .as("against a stalled enemy")
          .containsOnly(verdict);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"AGE", "SIZE", "ABORTS"})
  void unknownReadersRankBelowANewTransaction(StandardManager policy) {
    ContentionManager manager = begun(policy.get());
    Contender attacker = new Contender(manager.priority(), 0, false);
    assertThat(manager.onWriteRead(new Conflict(attacker, Contender.UNKNOWN_READERS, 0, false)))
        .isEqualTo(ABORT_OTHER);
  }

  @Test
  void ageOutlastsAnAbortButNotACommit() {
    ContentionManager first = begun(StandardManager.AGE.get());
    ContentionManager second = begun(StandardManager.AGE.get());
    first.onAborted();
    assertThat(begun(first).priority()).isGreaterThan(second.priority());
    first.onCommitted();
    assertThat(begun(first).priority()).isLessThan(second.priority());
  }

  @Test
  void abortsCountUntilACommit() {
    ContentionManager manager = StandardManager.ABORTS.get();
    for (int aborts = 0; aborts < 3; aborts++) {
      assertThat(begun(manager).priority()).isEqualTo(aborts);
      manager.onAborted();
    }
    begun(manager).onCommitted();
    assertThat(begun(manager).priority()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void onlyBackOffDelaysARestartAndLongerWithEachAbortUpToALimit(StandardManager policy) {
    ContentionManager prompt = policy.get();
    ContentionManager patient = policy.withBackOff().get();
    for (int aborts = 0; aborts < 2 * PATIENCE; aborts++) {
      assertThat(refusals(prompt)).isZero();
      assertThat(refusals(patient)).isEqualTo(Math.min(aborts, PATIENCE));
      begun(prompt).onAborted();
      begun(patient).onAborted();
    }
    assertThat(refusals(patient)).isEqualTo(PATIENCE);
    begun(patient).onCommitted();
    assertThat(refusals(patient)).isZero();
    begun(patient).onAborted();
    assertThat(refusals(patient)).isOne();
  }

  private static List<Action> answers(ContentionManager manager, Conflict conflict) {
    return List.of(
        manager.onReadWrite(conflict),
        manager.onWriteRead(conflict),
        manager.onWriteWrite(conflict));
  }

  private static ContentionManager begun(ContentionManager manager) {
    manager.onBegin();
    return manager;
  }

  private static int refusals(ContentionManager manager) {
    int refusals = 0;
    while (!manager.canBegin()) {
      refusals++;
    }
    return refusals;
  }
}
