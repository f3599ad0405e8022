package io.txsync.bench.workloads;

import io.txsync.stm.Stm;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * One thread sums a large map while another replaces its values. Each method measures one of the
 * two, and a thread that JMH does not know of plays the other. A {@code TxHashMap} is summed in
 * {@link Stm#snapshot}; the sum of a {@code ConcurrentHashMap} is of no one instant.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class SnapshotBenchmark {
  /** What the other thread does, back to back. */
  public enum Rival {
    NONE,
    WRITES,
    SUMS
  }

  @Param({"TX_HASH_MAP", "CONCURRENT_HASH_MAP"})
  public MapBenchmark.Kind subject;

  @Param public Rival rival;

  @Param("1000000")
  public int entries;

  private Integer[] keys;
  private Map<Integer, Integer> map;
  private CompletableFuture<Void> rivalsWork = CompletableFuture.completedFuture(null);
  private volatile boolean running;

  @Setup
  public void setUp() {
    keys = IntStream.range(0, entries).boxed().toArray(Integer[]::new);
    map = subject.create();
    for (Integer key : keys) {
      map.put(key, key);
    }
  }

  @Setup(Level.Iteration)
  public void startRival() {
    awaitRival();
    running = rival != Rival.NONE;
    rivalsWork = CompletableFuture.runAsync(this::playRival, work -> new Thread(work).start());
  }

  /** It does not wait for the rival's last sum, which would count as time of this iteration. */
  @TearDown(Level.Iteration)
  public void stopRival() {
    running = false;
  }

  /** Fails the run if the rival failed. */
  @TearDown
  public void awaitRival() {
    running = false;
    rivalsWork.join();
  }

  @Benchmark
  public long sum() {
    return subject == MapBenchmark.Kind.TX_HASH_MAP ? Stm.snapshot(() -> addUp()) : addUp();
  }

  @Benchmark
  @OperationsPerInvocation(Pauses.BATCH)
  public void write(Pauses pauses) {
    writeBatch();
    pauses.endBatchLessCollections();
  }

  private void playRival() {
    while (running) {
      if (rival == Rival.WRITES) {
        writeBatch();
      } else if (sum() < 0) {
        throw new IllegalStateException("no value is negative, but their sum is");
      }
    }
  }

  private long addUp() {
    long[] sum = {0};
    map.forEach((key, value) -> sum[0] += value);
    return sum[0];
  }

  private void writeBatch() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    for (int i = 0; i < Pauses.BATCH; i++) {
      map.put(keys[random.nextInt(entries)], keys[random.nextInt(entries)]);
    }
  }
}
