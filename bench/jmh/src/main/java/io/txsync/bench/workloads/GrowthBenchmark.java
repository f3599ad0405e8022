package io.txsync.bench.workloads;

import java.util.Map;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Fills a new map with 10 million scattered keys, from its default size. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters
public class GrowthBenchmark {
  private static final int ENTRIES = 10_000_000;

  /** Odd, so that the keys are distinct. */
  private static final int SCATTER = 0x9E3779B9;

  @Param public MapBenchmark.Kind subject;

  private final Integer[] keys =
      IntStream.range(0, ENTRIES).mapToObj(i -> i * SCATTER).toArray(Integer[]::new);

  @Benchmark
  @OperationsPerInvocation(ENTRIES)
  public Map<Integer, Integer> fill(Pauses pauses) {
    Map<Integer, Integer> map = subject.create();
    for (int from = 0; from < ENTRIES; from += Pauses.BATCH) {
      putBatch(map, from);
      pauses.endBatch();
    }
    return map;
  }

  private void putBatch(Map<Integer, Integer> map, int from) {
    for (int i = from; i < Math.min(from + Pauses.BATCH, ENTRIES); i++) {
      map.put(keys[i], keys[i]);
    }
  }
}
