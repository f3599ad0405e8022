package io.txsync.bench.workloads;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Counts a hit on one of 2 million {@code String} keys, which the caller builds afresh. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class HashMapBenchmark {
  private static final int ENTRIES = 2_000_000;

  @Param public LockKind subject;

  private final Map<String, long[]> hits = new HashMap<>();
  private Lock lock;

  @Setup
  public void setUp() {
    lock = subject.create();
    for (int i = 0; i < ENTRIES; i++) {
      hits.put("user-" + i, new long[1]);
    }
  }

  @Benchmark
  public void plain() {
    String key = "user-" + ThreadLocalRandom.current().nextInt(ENTRIES);
    lock.lock();
    try {
      hits.computeIfAbsent(key, unused -> new long[1])[0]++;
    } finally {
      lock.unlock();
    }
  }
}
