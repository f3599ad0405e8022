package io.txsync.bench.workloads;

import io.txsync.collections.TxHashMap;
import io.txsync.stm.Stm;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * One atomic step looks up four keys in each of two maps and, one time in ten, moves a key from one
 * to the other. Each of 128,000 keys is in one of them.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class TwoMapsBenchmark {
  private static final int KEYS = 128_000;
  private static final int LOOK_UPS = 8;

  /** How the step is made atomic. */
  public enum Kind {
    TRANSACTION,
    ONE_LOCK
  }

  @Param public Kind subject;

  private final Integer[] keys = IntStream.range(0, KEYS).boxed().toArray(Integer[]::new);
  private final ReentrantLock lock = new ReentrantLock();
  private Map<Integer, Integer> left;
  private Map<Integer, Integer> right;

  @Setup
  public void setUp() {
    left = subject == Kind.TRANSACTION ? new TxHashMap<>() : new HashMap<>();
    right = subject == Kind.TRANSACTION ? new TxHashMap<>() : new HashMap<>();
    for (Integer key : keys) {
      (key % 2 == 0 ? left : right).put(key, key);
    }
    System.gc(); // as in MapBenchmark
  }

  @TearDown
  public void checkKeys() {
    if (left.size() + right.size() != KEYS) {
      throw new IllegalStateException("keys were lost or doubled");
    }
  }

  @Benchmark
  public int lookUpAndMove() {
    long seed = ThreadLocalRandom.current().nextLong();
    boolean moves = ThreadLocalRandom.current().nextInt(10) == 0;
    if (subject == Kind.TRANSACTION) {
      return Stm.atomic(() -> step(seed, moves));
    }
    lock.lock();
    try {
      return step(seed, moves);
    } finally {
      lock.unlock();
    }
  }

  /** The seed decides the keys, so a rerun does the same work. */
  private int step(long seed, boolean moves) {
    int found = 0;
    for (int i = 0; i < LOOK_UPS; i++) {
      if ((i % 2 == 0 ? left : right).get(key(seed, i)) != null) {
        found++;
      }
    }
    if (moves) {
      Integer key = key(seed, LOOK_UPS);
      Integer value = left.remove(key);
      if (value != null) {
        right.put(key, value);
      } else {
        left.put(key, right.remove(key));
      }
    }
    return found;
  }

  /** Multiplies by a different large odd number each time, and scales the top half to the keys. */
  private Integer key(long seed, int which) {
    long mixed = seed * (0x9E3779B97F4A7C15L * (2L * which + 1));
    return keys[(int) (((mixed >>> 32) * KEYS) >>> 32)];
  }
}
