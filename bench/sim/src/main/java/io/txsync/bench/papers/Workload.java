package io.txsync.bench.papers;

import io.txsync.htm.sim.machine.Core;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.parts.TxCount;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Shared data, an operation on it, and a check that the operations so far add up. */
public abstract class Workload {
  /** Between two threads' entries in the ledger: 128 bytes. */
  private static final int STRIDE = 16;

  /** Several for each core of the largest machine, so that nodes seldom share one by chance. */
  private static final TxCount[] PARTITIONS =
      Stream.generate(() -> new TxCount(0)).limit(1024).toArray(TxCount[]::new);

  final Sync sync;
  final int threads;
  private final long[] ledger;

  Workload(Sync sync, int threads) {
    this.sync = sync;
    this.threads = threads;
    this.ledger = new long[(threads + 1) * STRIDE];
  }

  /** Does one operation as thread number {@code thread}. */
  public abstract void operate(int thread, RandomGenerator random);

  /** Throws {@link IllegalStateException} if the data is wrong. No operation may be running. */
  public abstract void check();

  /** Does one simulated core's share of the work. */
  public void runOnCore(int core) throws Exception {
    RandomGenerator random = ThreadLocalRandom.current();
    try {
      while (Core.isRunning()) {
        operate(core, random);
        Core.completeOperation();
      }
    } catch (Syncs.Abandoned outOfTime) {
      // The operation has changed nothing.
    }
  }

  /** Notes, outside any transaction, what a thread's operation should have added to the data. */
  final void book(int thread, long amount) {
    ledger[(thread + 1) * STRIDE] += amount;
  }

  final long booked() {
    return LongStream.of(ledger).sum();
  }

  /** The partition of a node. Only {@code norec-partitioned} locks it. */
  static TxCount partitionFor(int key) {
    return PARTITIONS[Math.floorMod(key, PARTITIONS.length)];
  }

  static void expect(long expected, long actual, String what) {
    require(expected == actual, what + " is " + actual + ", not " + expected);
  }

  static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalStateException(complaint);
    }
  }

  static long sumOf(Location array, int length) {
    long sum = 0;
    for (int i = 0; i < length; i++) {
      sum += RawMemory.loadBits(array, i);
    }
    return sum;
  }
}
