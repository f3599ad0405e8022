package io.txsync.bench.workloads;

import io.txsync.locks.AahtmReadWriteLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * After Kyoto Cabinet: 5 million records in a B+ tree under one read-write lock. Half of the calls
 * read a record, and half update one in place.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class BPlusTreeBenchmark {
  private static final int RECORDS = 5_000_000;

  /** The locks. */
  public enum Kind {
    AAHTM,
    REENTRANT
  }

  @Param public Kind subject;

  private final BPlusTree tree = new BPlusTree(RECORDS);
  private ReadWriteLock lock;

  @Setup
  public void setUp() {
    lock = subject == Kind.AAHTM ? new AahtmReadWriteLock() : new ReentrantReadWriteLock();
  }

  @Benchmark
  public long plain() {
    long key = ThreadLocalRandom.current().nextInt(RECORDS);
    boolean writes = ThreadLocalRandom.current().nextBoolean();
    Lock side = writes ? lock.writeLock() : lock.readLock();
    side.lock();
    try {
      return writes ? ++tree.find(key).value : tree.find(key).value;
    } finally {
      side.unlock();
    }
  }

  @Benchmark
  public long scouted() {
    long key = ThreadLocalRandom.current().nextInt(RECORDS);
    boolean writes = ThreadLocalRandom.current().nextBoolean();
    AahtmReadWriteLock ours = (AahtmReadWriteLock) lock;
    if (writes) {
      ours.writeLock().lock(() -> tree.find(key).value == 0);
    } else {
      ours.readLock().lock(() -> tree.find(key).value == 0);
    }
    try {
      return writes ? ++tree.find(key).value : tree.find(key).value;
    } finally {
      (writes ? lock.writeLock() : lock.readLock()).unlock();
    }
  }
}
