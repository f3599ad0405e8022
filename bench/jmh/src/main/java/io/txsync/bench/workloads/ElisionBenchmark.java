package io.txsync.bench.workloads;

import io.txsync.collections.TxTreeMap;
import io.txsync.locks.TxLock;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Look-ups in a tree of 64,000 entries, half of which hit: in a {@code TxTreeMap} through a TxSync
 * lock's {@code atomic}, or in a {@code TreeMap} under any other lock.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class ElisionBenchmark {
  private static final int KEYS = 128_000;

  @Param public LockKind subject;

  private Lock lock;
  private Map<Integer, Integer> map;

  @Setup
  public void setUp() {
    lock = subject.create();
    map = lock instanceof TxLock ? new TxTreeMap<>() : new TreeMap<>();
    new Random(1).ints(0, KEYS).distinct().limit(KEYS / 2).boxed().forEach(k -> map.put(k, k));
  }

  @Benchmark
  public boolean lookUp() {
    Integer key = ThreadLocalRandom.current().nextInt(KEYS);
    if (lock instanceof TxLock ours) {
      return ours.atomic(() -> map.containsKey(key));
    }
    lock.lock();
    try {
      return map.containsKey(key);
    } finally {
      lock.unlock();
    }
  }
}
