package io.txsync.bench.workloads;

import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A sorted map as a time series: each call appends an entry and drops the oldest. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class WindowBenchmark {
  private static final int ENTRIES = 10_000;

  @Param({"TX_TREE_MAP", "CONCURRENT_SKIP_LIST_MAP"})
  public MapBenchmark.Kind subject;

  private final AtomicLong clock = new AtomicLong();
  private NavigableMap<Long, Long> window;

  @Setup
  public void setUp() {
    window = (NavigableMap<Long, Long>) subject.<Long, Long>create();
    for (int i = 0; i < ENTRIES; i++) {
      append();
    }
  }

  @Benchmark
  public Map.@Nullable Entry<Long, Long> appendAndTrim() {
    append();
    return window.pollFirstEntry();
  }

  private void append() {
    Long time = clock.incrementAndGet();
    window.put(time, time);
  }
}
