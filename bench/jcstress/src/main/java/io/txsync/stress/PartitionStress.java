package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.util.stream.Stream;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Commits over several partitions, beside large readers, snapshots and single calls. */
public final class PartitionStress {
  /** With one more cell, the most that a transaction reads before it turns to the clock. */
  private static final TxInt[] ZEROS =
      Stream.generate(() -> new TxInt(0)).limit(15).toArray(TxInt[]::new);

  private PartitionStress() {}

  private static int readZeros() {
    int sum = 0;
    for (TxInt zero : ZEROS) {
      sum += zero.get();
    }
    return sum;
  }

  private static void setBoth(TxInt first, TxInt second, int value) {
    Stm.atomic(
        () -> {
          first.set(value);
          second.set(value);
        });
  }

  /** The second cell is the one that makes the reader switch. The writer ends where it began. */
  @JCStressTest
  @Outcome(
      id = {"0, 0", "1, 0"},
      expect = ACCEPTABLE,
      desc = "Around or between the commits.")
  @Outcome(expect = FORBIDDEN, desc = "An attempt saw the cells differ.")
  @State
  public static class SwitchToTheClockSeesNoHalfOfACommitThatIsUndone {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void writer() {
      setBoth(left, right, 1);
      setBoth(right, left, 0);
    }

    @Actor
    public void reader(II_Result result) {
      Stm.atomic(
          () -> {
            result.r1 = readZeros() + left.get();
            int second = right.get();
            result.r2 |= result.r1 ^ second;
          });
    }
  }

  /** Each writes only if the other has not, and validates by the clock. */
  @JCStressTest
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE,
      desc = "One of them wrote.")
  @Outcome(expect = FORBIDDEN, desc = "No serial order gives this.")
  @State
  public static class LargeWritesDoNotSkew {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void first() {
      Stm.atomic(() -> readZeros() + right.get() == 0 && left.compareAndSet(0, 1));
    }

    @Actor
    public void second() {
      Stm.atomic(() -> readZeros() + left.get() == 0 && right.compareAndSet(0, 1));
    }

    @Arbiter
    public void cells(II_Result result) {
      result.r1 = left.get();
      result.r2 = right.get();
    }
  }

  /** Single additions take the short cut, against a commit that holds two locks. */
  @JCStressTest
  @Outcome(id = "11, 11", expect = ACCEPTABLE, desc = "All four additions.")
  @Outcome(expect = FORBIDDEN, desc = "An addition was lost.")
  @State
  public static class SingleWritesBesideACommitAreNotLost {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void commit() {
      Stm.atomic(
          () -> {
            left.set(left.get() + 10);
            right.add(10);
          });
    }

    @Actor
    public void single() {
      right.add(1);
      left.add(1);
    }

    @Arbiter
    public void cells(II_Result result) {
      result.r1 = left.get();
      result.r2 = right.get();
    }
  }

  /** The snapshot opens before, during or after a commit and the single writes that follow it. */
  @JCStressTest
  @Outcome(
      id = {"0, 0", "1, 1", "2, 1", "2, 2"},
      expect = ACCEPTABLE,
      desc = "A state that the writer passed through.")
  @Outcome(expect = FORBIDDEN, desc = "The cells were never like this together.")
  @State
  public static class SnapshotReadsOneInstant {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void writer() {
      setBoth(left, right, 1);
      left.set(2);
      right.set(2);
    }

    @Actor
    public void reader(II_Result result) {
      Stm.snapshot(
          () -> {
            result.r1 = left.get();
            result.r2 = right.get();
          });
    }
  }

  /** Each actor writes its own cell, and then reads the other's in a snapshot. */
  @JCStressTest
  @Outcome(
      id = {"0, 1", "1, 0", "1, 1"},
      expect = ACCEPTABLE,
      desc = "Some interleaving.")
  @Outcome(expect = FORBIDDEN, desc = "Both snapshots passed the writes.")
  @State
  public static class OverlappingSnapshotsAgreeOnTheOrderOfWrites {
    private final TxInt left = new TxInt(0);
    private final TxInt right = new TxInt(0);

    @Actor
    public void first(II_Result result) {
      left.set(1);
      result.r1 = Stm.snapshot(right::get);
    }

    @Actor
    public void second(II_Result result) {
      right.set(1);
      result.r2 = Stm.snapshot(left::get);
    }
  }
}
