package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.stm.Stm;
import java.util.Map;
import java.util.Objects;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZ_Result;
import org.openjdk.jcstress.infra.results.Z_Result;

/** The look-ups that start no transaction. */
public final class MapStress {
  /** With this capacity, the two keys are in different stripes and cache lines. */
  private static final int STRIPED_CAPACITY = 96;

  private static final int LOW_KEY = 0;
  private static final int HIGH_KEY = 127;

  private MapStress() {}

  /** A look-up ignores the sequence lock, and must still not see half a commit. */
  @JCStressTest
  @Outcome(id = "true, false", expect = FORBIDDEN, desc = "The first put, and then not the last.")
  @Outcome(expect = ACCEPTABLE, desc = "The commit came before, between or after the look-ups.")
  @State
  public static class LookUpsSeeACommitAtOneInstant {
    private final Map<Integer, Integer> left = new TxHashMap<>(1);
    private final Map<Integer, Integer> right = new TxHashMap<>(1);

    @Actor
    public void writer() {
      Stm.atomic(
          () -> {
            left.put(1, 1);
            right.put(1, 1);
          });
    }

    @Actor
    public void reader(ZZ_Result result) {
      for (int i = 0; i < 20 && !result.r1; i++) { // so that it is often right behind the store
        result.r1 = left.containsKey(1);
      }
      result.r2 = right.containsKey(1);
    }
  }

  /** As with {@code ConcurrentHashMap}, a put and a get are ordered like volatile accesses. */
  @JCStressTest
  @Outcome(id = "false, false", expect = FORBIDDEN, desc = "Each missed the other's write.")
  @Outcome(expect = ACCEPTABLE, desc = "At least one saw the other's write.")
  @State
  public static class PutAndVolatileFlagDoNotMissEachOther {
    private final Map<Integer, Integer> map = new TxHashMap<>(1);
    private volatile boolean flag;

    @Actor
    public void putter(ZZ_Result result) {
      map.put(1, 1);
      result.r1 = flag;
    }

    @Actor
    public void flagger(ZZ_Result result) {
      flag = true;
      result.r2 = map.containsKey(1);
    }
  }

  /** Store buffering. A get takes no look at a lock, so the put has to supply the fence. */
  @JCStressTest
  @Outcome(id = "false, false", expect = FORBIDDEN, desc = "Each missed the other's put.")
  @Outcome(expect = ACCEPTABLE, desc = "At least one saw the other's put.")
  @State
  public static class PutsAndGetsOfTwoKeysDoNotMissEachOther {
    private final Map<Integer, Integer> map = new TxHashMap<>(STRIPED_CAPACITY);

    @Actor
    public void first(ZZ_Result result) {
      map.put(LOW_KEY, 1);
      result.r1 = map.get(HIGH_KEY) != null;
    }

    @Actor
    public void second(ZZ_Result result) {
      map.put(HIGH_KEY, 1);
      result.r2 = map.get(LOW_KEY) != null;
    }
  }

  /** A new map is biased toward its readers, so the commit has to revoke that in time. */
  @JCStressTest
  @Outcome(id = "true, false", expect = FORBIDDEN, desc = "The first put, and then not the last.")
  @Outcome(expect = ACCEPTABLE, desc = "The commit came before, between or after the gets.")
  @State
  public static class GetsSeeACommitToTwoKeysAtOneInstant {
    private final Map<Integer, Integer> map = new TxHashMap<>(STRIPED_CAPACITY);

    @Actor
    public void writer() {
      Stm.atomic(
          () -> {
            map.put(LOW_KEY, 1);
            map.put(HIGH_KEY, 1);
          });
    }

    @Actor
    public void reader(ZZ_Result result) {
      for (int i = 0; i < 100 && !result.r1; i++) { // so that it is often right behind the store
        result.r1 = map.get(LOW_KEY) != null;
      }
      result.r2 = map.get(HIGH_KEY) != null;
    }
  }

  /** A put of the value that is already there is a volatile write all the same. */
  @JCStressTest
  @Outcome(id = "false, false", expect = FORBIDDEN, desc = "The put did not publish the change.")
  @Outcome(expect = ACCEPTABLE, desc = "At least one saw the other's write.")
  @State
  public static class HashPutOfTheSameValuePublishes {
    private final boolean[] value = new boolean[1];
    private final Map<Integer, boolean[]> map = new TxHashMap<>(Map.of(1, value));
    private volatile boolean flag;

    @Actor
    public void putter(ZZ_Result result) {
      value[0] = true;
      map.put(1, value);
      result.r1 = flag;
    }

    @Actor
    public void reader(ZZ_Result result) {
      flag = true;
      result.r2 = Objects.requireNonNull(map.get(1))[0];
    }
  }

  /** The same holds for the tree. */
  @JCStressTest
  @Outcome(id = "false, false", expect = FORBIDDEN, desc = "The put did not publish the change.")
  @Outcome(expect = ACCEPTABLE, desc = "At least one saw the other's write.")
  @State
  public static class TreePutOfTheSameValuePublishes {
    private final boolean[] value = new boolean[1];
    private final Map<Integer, boolean[]> map = new TxTreeMap<>(Map.of(1, value));
    private volatile boolean flag;

    @Actor
    public void putter(ZZ_Result result) {
      value[0] = true;
      map.put(1, value);
      result.r1 = flag;
    }

    @Actor
    public void reader(ZZ_Result result) {
      flag = true;
      result.r2 = Objects.requireNonNull(map.get(1))[0];
    }
  }

  /** The third insertion moves the first key from the root to a leaf. */
  @JCStressTest
  @Outcome(id = "true", expect = ACCEPTABLE, desc = "Always found.")
  @Outcome(expect = FORBIDDEN, desc = "Missed in the middle of a rotation.")
  @State
  public static class TreeLookUpIsNotMisledByARotation {
    private final Map<Integer, Integer> map = new TxTreeMap<>(Map.of(1, 1));

    /** Leaves the tree one insertion short of a rotation. */
    public TreeLookUpIsNotMisledByARotation() {
      map.put(2, 2);
    }

    @Actor
    public void writer() {
      map.put(3, 3);
    }

    @Actor
    public void reader(Z_Result result) {
      result.r1 = true;
      for (int i = 0; i < 20; i++) {
        result.r1 &= map.containsKey(1) && map.containsKey(2);
      }
    }
  }
}
