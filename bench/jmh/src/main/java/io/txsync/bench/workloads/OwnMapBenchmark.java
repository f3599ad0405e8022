package io.txsync.bench.workloads;

import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Each thread counts in a map of its own, which is small enough for its core's cache. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class OwnMapBenchmark {
  private static final int KEYS = 4096;

  @Param public MapBenchmark.Kind subject;

  private final Integer[] keys = IntStream.range(0, KEYS).boxed().toArray(Integer[]::new);
  private Map<Integer, Integer> map;

  @Setup
  public void setUp() {
    map = subject.create();
  }

  @Benchmark
  public @Nullable Integer merge() {
    return map.merge(keys[ThreadLocalRandom.current().nextInt(KEYS)], 1, Integer::sum);
  }
}
