package io.txsync.bench.workloads;

import io.txsync.locks.AahtmReadWriteLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Reads a counter under a read lock or, now and then, increments it under the write lock. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class ReadWriteBenchmark {
  /** The locks compared. */
  public enum Kind {
    AAHTM,
    REENTRANT,
    STAMPED
  }

  @Param public Kind subject;

  @Param({"1", "100"})
  public int writesPerMille;

  private Lock readLock;
  private Lock writeLock;
  private long count;

  @Setup
  public void setUp() {
    ReadWriteLock lock =
        switch (subject) {
          case AAHTM -> new AahtmReadWriteLock();
          case REENTRANT -> new ReentrantReadWriteLock();
          case STAMPED -> new StampedLock().asReadWriteLock();
        };
    readLock = lock.readLock();
    writeLock = lock.writeLock();
  }

  @Benchmark
  public long readOrWrite() {
    return ThreadLocalRandom.current().nextInt(1000) < writesPerMille ? write() : read();
  }

  private long read() {
    readLock.lock();
    try {
      return count;
    } finally {
      readLock.unlock();
    }
  }

  private long write() {
    writeLock.lock();
    try {
      return ++count;
    } finally {
      writeLock.unlock();
    }
  }
}
