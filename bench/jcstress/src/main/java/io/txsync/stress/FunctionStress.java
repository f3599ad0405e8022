package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.stm.Stm;
import java.util.Map;
import java.util.Objects;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.II_Result;

/** A merge whose function changes the value in place, against each kind of writer of its key. */
public final class FunctionStress {
  private FunctionStress() {}

  /** A plain field, which only the key's reservation guards. */
  static final class Counter {
    int count;

    Counter(int count) {
      this.count = count;
    }

    Counter add(Counter other) {
      count += other.count;
      return this;
    }
  }

  /** The outcome is the number of runs, the count that was replaced, and the final count. */
  @Outcome(id = "1, 1, 10", expect = ACCEPTABLE, desc = "The merge came first.")
  @Outcome(id = "1, 0, 11", expect = ACCEPTABLE, desc = "The merge came second.")
  @Outcome(expect = FORBIDDEN, desc = "The function ran twice, or the writer did not wait for it.")
  abstract static class MergeAndWriter {
    final Map<Integer, Counter> map;
    private int runs;

    MergeAndWriter(Map<Integer, Counter> map) {
      this.map = map;
      map.put(1, new Counter(0));
      map.computeIfPresent(1, (key, counter) -> counter); // a map's first function has no fast path
    }

    final void merge() {
      map.merge(
          1,
          new Counter(1),
          (old, one) -> {
            runs++;
            return old.add(one);
          });
    }

    final int replace() {
      return Objects.requireNonNull(map.put(1, new Counter(10))).count;
    }

    final int replaceInTransaction() {
      return Stm.atomic(() -> Objects.requireNonNull(map.put(1, new Counter(10)))).count;
    }

    final void report(III_Result result) {
      result.r1 = runs;
      result.r3 = Objects.requireNonNull(map.get(1)).count;
    }
  }

  /** The put starts no transaction. */
  @JCStressTest
  @JCStressMeta(MergeAndWriter.class)
  @State
  public static class HashMergeAndPut extends MergeAndWriter {
    /** Starts with a count of zero. */
    public HashMergeAndPut() {
      super(new TxHashMap<>(1));
    }

    @Actor
    public void merger() {
      merge();
    }

    @Actor
    public void writer(III_Result result) {
      result.r2 = replace();
    }

    @Arbiter
    public void arbiter(III_Result result) {
      report(result);
    }
  }

  /** The transaction looks for a reservation as it commits. */
  @JCStressTest
  @JCStressMeta(MergeAndWriter.class)
  @State
  public static class HashMergeAndTransaction extends MergeAndWriter {
    /** Starts with a count of zero. */
    public HashMergeAndTransaction() {
      super(new TxHashMap<>(1));
    }

    @Actor
    public void merger() {
      merge();
    }

    @Actor
    public void writer(III_Result result) {
      result.r2 = replaceInTransaction();
    }

    @Arbiter
    public void arbiter(III_Result result) {
      report(result);
    }
  }

  /** The tree keeps its reservations in a table of another kind. */
  @JCStressTest
  @JCStressMeta(MergeAndWriter.class)
  @State
  public static class TreeMergeAndTransaction extends MergeAndWriter {
    /** Starts with a count of zero. */
    public TreeMergeAndTransaction() {
      super(new TxTreeMap<>());
    }

    @Actor
    public void merger() {
      merge();
    }

    @Actor
    public void writer(III_Result result) {
      result.r2 = replaceInTransaction();
    }

    @Arbiter
    public void arbiter(III_Result result) {
      report(result);
    }
  }

  /** Each function sees what the other did to the value, though its reference never changes. */
  @JCStressTest
  @Outcome(id = "2, 2", expect = ACCEPTABLE, desc = "Each ran once, and alone.")
  @Outcome(expect = FORBIDDEN, desc = "They overlapped, or one ran twice.")
  @State
  public static class MergesInPlaceExcludeEachOther {
    private final Counter inHash = new Counter(0);
    private final Counter inTree = new Counter(0);
    private final Map<Integer, Counter> hash = new TxHashMap<>(Map.of(1, inHash));
    private final Map<Integer, Counter> tree = new TxTreeMap<>(Map.of(1, inTree));

    @Actor
    public void first() {
      mergeBoth();
    }

    @Actor
    public void second() {
      mergeBoth();
    }

    @Arbiter
    public void arbiter(II_Result result) {
      result.r1 = inHash.count;
      result.r2 = inTree.count;
    }

    private void mergeBoth() {
      hash.merge(1, new Counter(1), Counter::add);
      tree.merge(1, new Counter(1), Counter::add);
    }
  }
}
