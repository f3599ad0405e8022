package io.txsync.stm.runtime;

import static io.txsync.stm.runtime.StagedEngine.peek;
import static io.txsync.stm.runtime.StagedEngine.runAsFarAsItGets;
import static io.txsync.stm.runtime.StagedEngine.variant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.OrphanedAttempts;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.runtime.StagedEngine.Attempt;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What other threads find while a commit is under way, has failed, or has run out of stack. */
@DefaultEngineOnly
final class CommitWindowTest {
  private StagedEngine engine;
  private TxLong source;
  private TxLong target;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "skystm",
        "skystm no-privatization",
        "skystm lazy no-privatization",
        "tl2",
        "tl2-gv5",
        "tl2-ord"
      })
  void singleReadSeesACommitThatIsOrderedBeforeTheReadersOwn(String description) throws Exception {
    stage(description);
    int step = 1;
    while (overtakeCopierAt(step)) {
      step++;
    }
    assertThat(step).as("steps at which the copier was stopped").isGreaterThan(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tl2", "tl2-ord", "skystm", "skystm lazy"})
  void failedBestEffortCommitHoldsNothingWhileItsHandlersRun(String description) throws Exception {
    stage(description);
    Attempt loser = engine.beginOn(new Slack()).then(() -> target.set(source.get() + 1));
    engine.atomic(() -> source.set(10));
    assertThatThrownBy(() -> Commit.attempt(loser.transaction)).isInstanceOf(AbortSignal.class);

    Worker<Void> reader =
        runAsFarAsItGets(() -> assertThat(engine.readOutsideTransaction(target)).isZero());
    boolean finishedFirst = reader.isDone();
    loser.transaction.finishAttempt();
    reader.join();
    assertThat(finishedFirst).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"tl2", "tl2-ord", "skystm"})
  void commitStandsIfTheStackOverflowsWhileItLetsGo(String description) {
    stage(description);
    overflowAfterStores(1);
    engine.atomic(() -> target.set(target.get() + 1));
    assertThat(engine.readOutsideTransaction(target)).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"tl2", "tl2-ord", "skystm"})
  void readerEndsAnAttemptThatHadNoStackToEndItself(String description) throws Exception {
    stage(description);
    strandWriteToTarget();
    assertThat(Worker.call(() -> engine.readOutsideTransaction(target)).join()).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"tl2", "tl2-ord", "skystm"})
  void rescuerThatOverflowsTooLeavesTheAttemptToTheNext(String description) throws Exception {
    stage(description);
    strandWriteToTarget();
    overflowAtMetadata(1);
    assertThatThrownBy(OrphanedAttempts::release).isInstanceOf(StackOverflowError.class);
    assertThat(Worker.call(() -> engine.readOutsideTransaction(target)).join()).isOne();
  }

  @Test
  void orderedWriterDoesNotWaitForItselfByEndingAStrandedSuccessor() throws Exception {
    stage("tl2-ord");
    Gate gate = new Gate();
    Worker<Void> predecessor =
        Worker.run(
            () -> {
              engine.beforeStores(
                  () -> {
                    gate.pass();
                    OrphanedAttempts.release();
                  });
              engine.atomic(() -> source.set(1));
            });
    gate.awaitArrivals(1);
    strandWriteToTarget();
    gate.open();
    predecessor.join();
    assertThat(Worker.call(() -> engine.readOutsideTransaction(target)).join()).isOne();
  }

  @Test
  void holderThatLostTheGlobalLockGoesOnIfItsReadsStillHold() {
    stage("global-lock");
    Attempt holder = engine.begin().then(source::get);
    engine.atomic(() -> target.set(10));
    assertThat(holder.then(() -> source.set(target.get())).commit()).isTrue();
    assertThat(peek(source)).isEqualTo(10);
  }

  @Test
  void holderThatLostTheGlobalLockAbortsIfWhatItReadHasChanged() {
    stage("global-lock");
    Attempt holder = engine.begin().then(() -> target.set(source.get() + 1));
    engine.atomic(() -> source.set(10));
    assertThat(holder.commit()).isFalse();
    assertThat(peek(target)).isZero();
  }

  /** Until then another writer can come first, and save for a snapshot that this one has missed. */
  @Test
  void commitLooksAtAttachmentsOnlyOnceItHoldsAllItsLocks() {
    TxLong first = new TxLong(0);
    TxLong last = new TxLong(0);
    List<Boolean> lastWasLocked = new ArrayList<>();
    Partitions.attach(
        first,
        new Attachment() {
          @Override
          public boolean isLive() {
            return true;
          }

          @Override
          public boolean needsPreparation() {
            if (Partitions.isLocked(Partitions.sequenceOf(first))) {
              lastWasLocked.add(Partitions.isLocked(Partitions.sequenceOf(last)));
            }
            return false;
          }
        });

    Stm.atomic(
        () -> {
          first.set(1);
          last.set(1);
        });

    assertThat(lastWasLocked).containsOnly(true);
  }

  private void stage(String description) {
    engine = new StagedEngine(variant(description));
    source = engine.newCell(0);
    target = engine.newCell(0);
  }

  /**
   * Stops a copier at one of its accesses to metadata, while another thread changes the original
   * and then reads the copy. Returns false if the copier makes fewer accesses than that.
   */
  private boolean overtakeCopierAt(int step) throws Exception {
    TxLong original = engine.newCell(1);
    TxLong copy = engine.newCell(0);
    Gate gate = new Gate();
    AtomicInteger steps = new AtomicInteger();
    Worker<Void> copier =
        Worker.run(
            () -> {
              engine.atMetadata(
                  () -> {
                    if (steps.incrementAndGet() == step) {
                      gate.pass();
                    }
                  });
              engine.atomic(() -> copy.set(original.get()));
            });
    Eventually.until("the copier stops or ends", () -> steps.get() == step || copier.isDone());
    boolean stopped = steps.get() == step;
    AtomicLong seen = new AtomicLong();
    Worker<Void> overtaker =
        runAsFarAsItGets(
            () -> {
              engine.atomic(() -> original.set(2));
              seen.set(engine.readOutsideTransaction(copy));
            });
    gate.open();
    copier.join();
    overtaker.join();
    if (peek(copy) == 1) {
      assertThat(seen).as("the copy, with the copier stopped at step %d", step).hasValue(1);
    }
    return stopped;
  }

  /** Leaves a commit of 1 that has stored, and still holds its record, by a thread that is gone. */
  private void strandWriteToTarget() throws Exception {
    Worker<Void> writer =
        Worker.run(
            () -> {
              overflowAfterStores(Integer.MAX_VALUE);
              engine.begin().then(() -> target.set(1)).commit();
            });
    assertThat(writer.failure()).isInstanceOf(StackOverflowError.class);
  }

  private void overflowAfterStores(int times) {
    engine.beforeStores(() -> overflowAtMetadata(times));
  }

  private void overflowAtMetadata(int times) {
    AtomicInteger accesses = new AtomicInteger();
    engine.atMetadata(
        () -> {
          if (accesses.incrementAndGet() <= times) {
            throw new StackOverflowError("staged");
          }
        });
  }

  /** Makes an attempt best-effort, and never ends it. */
  private static final class Slack extends SpeculationControl {
    @Override
    protected boolean isScout() {
      return false;
    }

    @Override
    protected boolean allows(int steps) {
      return true;
    }
  }
}
