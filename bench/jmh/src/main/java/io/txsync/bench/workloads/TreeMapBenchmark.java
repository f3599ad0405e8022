package io.txsync.bench.workloads;

import io.txsync.locks.TxLock;
import java.util.BitSet;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Puts or removes a random key in a {@link TreeMap} behind one lock. Half of the key space is
 * present, so the size stays put. Every put stores, which makes this harsher than {@link
 * TreeMixBenchmark}.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class TreeMapBenchmark {
  /**
   * A tree is filled in this many ascending passes, each over a random sample of the keys. Filling
   * the large one in random order takes four times as long, which every fork would pay. Look-ups
   * cost about the same either way, because neighbouring keys still lie far apart in memory.
   */
  private static final int PASSES = 8;

  @Param public LockKind subject;

  @Param({"5000", "5000000"})
  public int entries;

  private final Object monitor = new Object();
  private Map<Integer, Integer> map;
  private Lock lock;

  @Setup
  public void setUp() {
    lock = subject.create();
    map = halfFull(entries);
  }

  static Map<Integer, Integer> halfFull(int entries) {
    Map<Integer, Integer> map = new TreeMap<>();
    SplittableRandom random = new SplittableRandom(1);
    BitSet drawn = new BitSet();
    for (int pass = 1; pass <= PASSES; pass++) {
      BitSet sample = new BitSet();
      int missing = entries * pass / PASSES - map.size();
      while (missing > 0) {
        int key = random.nextInt(2 * entries);
        if (!drawn.get(key)) {
          drawn.set(key);
          sample.set(key);
          missing--;
        }
      }
      sample.stream().boxed().forEach(key -> map.put(key, key));
    }
    return map;
  }

  @Benchmark
  public @Nullable Integer plain() {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    boolean insert = ThreadLocalRandom.current().nextBoolean();
    lock.lock();
    try {
      return insert ? map.put(key, key) : map.remove(key);
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public @Nullable Integer scouted() {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    boolean insert = ThreadLocalRandom.current().nextBoolean();
    ((TxLock) lock).lock(() -> map.get(key));
    try {
      return insert ? map.put(key, key) : map.remove(key);
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public @Nullable Integer monitor() {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    boolean insert = ThreadLocalRandom.current().nextBoolean();
    synchronized (monitor) {
      return insert ? map.put(key, key) : map.remove(key);
    }
  }

  /** As {@link TreeMixBenchmark#reference}. */
  @Benchmark
  public @Nullable Integer reference(Blackhole sink) {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    boolean insert = ThreadLocalRandom.current().nextBoolean();
    sink.consume(map.get(key));
    synchronized (monitor) {
      return insert ? map.put(key, key) : map.remove(key);
    }
  }
}
