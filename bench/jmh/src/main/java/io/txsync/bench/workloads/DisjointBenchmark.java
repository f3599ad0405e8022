package io.txsync.bench.workloads;

import io.txsync.collections.TxHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * Threads that share nothing: each writes to cells or to a map of its own, small enough for its
 * core's cache. Whatever keeps this from scaling is shared inside the library.
 */
@State(Scope.Thread)
public class DisjointBenchmark {
  private static final int SIZE = 4096;

  private final Bank bank = new Bank.OnTxSync(SIZE);
  private final Integer[] keys = IntStream.range(0, SIZE).boxed().toArray(Integer[]::new);
  private final Map<Integer, Integer> map = new TxHashMap<>();

  @Benchmark
  public void cells() throws Exception {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    bank.transfer(random.nextInt(SIZE), random.nextInt(SIZE));
  }

  @Benchmark
  public @Nullable Integer maps() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    Integer key = keys[random.nextInt(SIZE)];
    return random.nextBoolean() ? map.put(key, keys[random.nextInt(SIZE)]) : map.remove(key);
  }
}
