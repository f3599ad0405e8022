package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxIntArray;
import io.txsync.stm.TxRef;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.LL_Result;

/**
 * Isolation and ordering of transactions. The engine is the one that {@code txsync.engine} names.
 */
public final class StmStress {
  private StmStress() {}

  /** The result covers abandoned attempts too. */
  @JCStressTest
  @Outcome(
      id = {"0, 0", "1, 0"},
      expect = ACCEPTABLE,
      desc = "Before or after the commit.")
  @Outcome(expect = FORBIDDEN, desc = "An attempt saw the cells differ.")
  @State
  public static class NoAttemptSeesHalfACommit {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void writer() {
      Stm.atomic(
          () -> {
            left.set(1);
            right.set(1);
          });
    }

    @Actor
    public void reader(II_Result result) {
      Stm.atomic(
          () -> {
            result.r1 = left.get();
            int second = right.get();
            result.r2 |= result.r1 ^ second;
          });
    }
  }

  /** Each transaction writes only if the other has not. */
  @JCStressTest
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE,
      desc = "One of them wrote.")
  @Outcome(expect = FORBIDDEN, desc = "No serial order gives this.")
  @State
  public static class WritesDoNotSkew {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void first() {
      Stm.atomic(() -> right.get() == 0 && left.compareAndSet(0, 1));
    }

    @Actor
    public void second() {
      Stm.atomic(() -> left.get() == 0 && right.compareAndSet(0, 1));
    }

    @Arbiter
    public void cells(II_Result result) {
      result.r1 = left.get();
      result.r2 = right.get();
    }
  }

  /** Reads outside a transaction, in the order in which the commit stores. */
  @JCStressTest
  @Outcome(
      id = {"0, 0", "0, 1", "1, 1"},
      expect = ACCEPTABLE,
      desc = "Before, around or after.")
  @Outcome(expect = FORBIDDEN, desc = "The commit was seen, and then not.")
  @State
  public static class SingleReadsSeeACommitAtOneInstant {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);
    private final TxIntArray filler = new TxIntArray(8);

    @Actor
    public void writer() {
      Stm.atomic(
          () -> {
            left.set(1);
            for (int i = 0; i < filler.length(); i++) {
              filler.set(i, 1); // keeps the two stores apart
            }
            right.set(1);
          });
    }

    @Actor
    public void reader(II_Result result) {
      result.r1 = left.get();
      result.r2 = right.get();
    }
  }

  /** Each actor writes its own cell and then reads the other's, outside any transaction. */
  @JCStressTest
  @Outcome(
      id = {"0, 1", "1, 0", "1, 1"},
      expect = ACCEPTABLE,
      desc = "Some interleaving.")
  @Outcome(expect = FORBIDDEN, desc = "Both reads passed the writes.")
  @State
  public static class SingleAccessesAreSequentiallyConsistent {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void first(II_Result result) {
      left.set(1);
      result.r1 = right.get();
    }

    @Actor
    public void second(II_Result result) {
      right.set(1);
      result.r2 = left.get();
    }
  }

  /** A compare-and-set outside a transaction against one inside. */
  @JCStressTest
  @Outcome(
      id = {"true, false", "false, true"},
      expect = ACCEPTABLE,
      desc = "One winner.")
  @Outcome(expect = FORBIDDEN, desc = "Two winners, or none.")
  @State
  public static class CompareAndSetHasOneWinner {
    private final TxInt cell = new TxInt(0);

    @Actor
    public void single(LL_Result result) {
      result.r1 = cell.compareAndSet(0, 1);
    }

    @Actor
    public void transactional(LL_Result result) {
      result.r2 = Stm.atomic(() -> cell.compareAndSet(0, 2));
    }
  }

  /** The plain field is read early as well, which tempts the JIT to reuse a stale value. */
  @JCStressTest
  @Outcome(
      id = {"0, [01], [01]", "1, [01], 1"},
      expect = ACCEPTABLE,
      desc = "Not published yet, or whole.")
  @Outcome(expect = FORBIDDEN, desc = "Published, but stale.")
  @State
  public static class CommitPublishesEarlierPlainWrites {
    private final TxInt published = new TxInt(0);
    private int data;

    @Actor
    public void publisher() {
      data = 1;
      Stm.atomic(() -> published.set(1));
    }

    @Actor
    public void reader(III_Result result) {
      result.r2 = data;
      result.r1 = published.get();
      result.r3 = data;
    }
  }

  /** Once a transaction has taken a cell out of shared use, no late commit changes it. */
  @JCStressTest
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE,
      desc = "The update lost, or came first.")
  @Outcome(expect = FORBIDDEN, desc = "The update landed after privatization.")
  @State
  public static class PrivatizedCellStaysStill {
    private final TxRef<Boolean> shared = new TxRef<>(true);
    private final TxInt cell = new TxInt(0);

    @Actor
    public void updater() {
      Stm.atomic(
          () -> {
            if (shared.get()) {
              cell.set(1);
            }
          });
    }

    @Actor
    public void privatizer(II_Result result) {
      Stm.atomic(() -> shared.set(false));
      result.r1 = cell.get();
    }

    @Arbiter
    public void later(II_Result result) {
      result.r2 = cell.get();
    }
  }

  /** Not while the scout runs, by either kind of read, nor afterwards. */
  @JCStressTest
  @Outcome(id = "0, 0, 0", expect = ACCEPTABLE, desc = "Dropped.")
  @Outcome(expect = FORBIDDEN, desc = "A scout's write leaked.")
  @State
  public static class ScoutWritesAreNeverSeen {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void scout() {
      Scouting.run(
          () -> {
            left.set(1);
            return right.updateAndGet(value -> value + 1);
          });
    }

    @Actor
    public void reader(III_Result result) {
      result.r1 = left.get();
      result.r2 = Stm.atomic(right::get);
    }

    @Arbiter
    public void later(III_Result result) {
      result.r3 = left.get() + right.get();
    }
  }
}
