package io.txsync.bench.workloads;

import io.txsync.locks.TxLock;
import java.util.Map;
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
 * The AAHTM paper's MapBench: finds, inserts or deletes a random key in a half-full {@code TreeMap}
 * behind one lock. Inserts and deletes are equally likely. As with the paper's {@code std::map}, an
 * insert leaves a present key alone, so only half of them write.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class TreeMixBenchmark {
  @Param public LockKind subject;

  @Param("5000000")
  public int entries;

  @Param({"80", "0"})
  public int findPercent;

  private final Object monitor = new Object();
  private Map<Integer, Integer> map;
  private Lock lock;

  @Setup
  public void setUp() {
    lock = subject.create();
    map = TreeMapBenchmark.halfFull(entries);
  }

  @Benchmark
  public @Nullable Integer plain() {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    int percentile = ThreadLocalRandom.current().nextInt(100);
    lock.lock();
    try {
      return operate(key, percentile);
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public @Nullable Integer scouted() {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    int percentile = ThreadLocalRandom.current().nextInt(100);
    ((TxLock) lock).lock(() -> map.get(key));
    try {
      return operate(key, percentile);
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public @Nullable Integer monitor() {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    int percentile = ThreadLocalRandom.current().nextInt(100);
    synchronized (monitor) {
      return operate(key, percentile);
    }
  }

  /** The most that scouting can give: a look-up written in line, always run, before a monitor. */
  @Benchmark
  public @Nullable Integer reference(Blackhole sink) {
    Integer key = ThreadLocalRandom.current().nextInt(2 * entries);
    int percentile = ThreadLocalRandom.current().nextInt(100);
    sink.consume(map.get(key));
    synchronized (monitor) {
      return operate(key, percentile);
    }
  }

  private @Nullable Integer operate(Integer key, int percentile) {
    if (percentile < findPercent) {
      return map.get(key);
    }
    return percentile % 2 == 0 ? map.putIfAbsent(key, key) : map.remove(key);
  }
}
