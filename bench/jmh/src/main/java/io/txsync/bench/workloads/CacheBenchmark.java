package io.txsync.bench.workloads;

import io.txsync.locks.TxLock;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/**
 * A cache after memcached: 2 million items by {@code String} key, behind one lock. Half of the
 * requests get an item, and half set it in place. The caller builds each key afresh.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class CacheBenchmark {
  private static final int ITEMS = 2_000_000;

  private static final class Item {
    long value;
    long version;
  }

  @Param public LockKind subject;

  private final Map<String, Item> items = new HashMap<>();
  private final Object monitor = new Object();
  private Lock lock;
  private long lastVersion;

  @Setup
  public void setUp() {
    lock = subject.create();
    for (int i = 0; i < ITEMS; i++) {
      items.put(keyOf(i), new Item());
    }
  }

  @Benchmark
  public long plain() {
    String key = keyOf(ThreadLocalRandom.current().nextInt(ITEMS));
    long value = ThreadLocalRandom.current().nextLong();
    lock.lock();
    try {
      return serve(key, value);
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public long scouted() {
    String key = keyOf(ThreadLocalRandom.current().nextInt(ITEMS));
    long value = ThreadLocalRandom.current().nextLong();
    ((TxLock) lock).lock(() -> find(key).version == 0);
    try {
      return serve(key, value);
    } finally {
      lock.unlock();
    }
  }

  /** As {@link TreeMixBenchmark#reference}. */
  @Benchmark
  public long reference(Blackhole sink) {
    String key = keyOf(ThreadLocalRandom.current().nextInt(ITEMS));
    long value = ThreadLocalRandom.current().nextLong();
    sink.consume(find(key).version);
    synchronized (monitor) {
      return serve(key, value);
    }
  }

  /** A negative value stands for a get. */
  private long serve(String key, long value) {
    Item item = find(key);
    if (value >= 0) {
      item.value = value;
      item.version = ++lastVersion;
    }
    return item.value;
  }

  private Item find(String key) {
    return Objects.requireNonNull(items.get(key));
  }

  private static String keyOf(int number) {
    return "item-" + number;
  }
}
