package io.txsync.bench.workloads;

import io.txsync.htm.RetryPolicy;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.TxLongArray;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Sections over an array, under an eager lock on the light back end with each retry policy. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class PolicyBenchmark {
  private static final int CELLS = 65_536;
  private static final int READS = 64;

  /** The light back end has room for 512. */
  private static final int TOO_MANY_WRITES = 600;

  /** The policies, and the fallback lock with no elision. */
  public enum Kind {
    FALLBACK_ALONE,
    FIXED_1,
    FIXED_10,
    GCC,
    HEURISTIC,
    GLIBC,
    ADAPTIVE,
    TUNER
  }

  /** What limits elision. */
  public enum Work {
    /** Each section reads the one cell that all write, and a run of 64, and writes that cell. */
    CONFLICT,

    /** Each section increments a run of 600. */
    CAPACITY,

    /** Each section reads a run of 64, and one in ten writes the first of its run. */
    NEITHER
  }

  @Param public Kind subject;
  @Param public Work work;

  private final TxLongArray cells = new TxLongArray(CELLS);
  private TxLock lock;

  @Setup
  public void setUp() {
    lock =
        switch (subject) {
          case FALLBACK_ALONE -> new TicketLock();
          case FIXED_1 -> eliding(RetryPolicy.fixed(1));
          case FIXED_10 -> eliding(RetryPolicy.fixed(10));
          case GCC -> eliding(RetryPolicy.gcc());
          case HEURISTIC -> eliding(RetryPolicy.heuristic());
          case GLIBC -> eliding(RetryPolicy.glibc());
          case ADAPTIVE -> eliding(RetryPolicy.adaptive());
          case TUNER -> eliding(RetryPolicy.tuner());
        };
  }

  @Benchmark
  public void section() {
    int from = ThreadLocalRandom.current().nextInt(CELLS - TOO_MANY_WRITES);
    switch (work) {
      case CONFLICT -> lock.atomic(() -> cells.set(0, cells.get(0) + 1 + (sum(from) & 1)));
      case CAPACITY -> lock.atomic(() -> incrementRun(from));
      case NEITHER -> lock.atomic(() -> readRunAndSometimesWrite(from));
    }
  }

  private void incrementRun(int from) {
    for (int i = from; i < from + TOO_MANY_WRITES; i++) {
      cells.set(i, cells.get(i) + 1);
    }
  }

  private void readRunAndSometimesWrite(int from) {
    long sum = sum(from);
    if (from % 10 == 0) {
      cells.set(from, sum + 1);
    }
  }

  private long sum(int from) {
    long sum = 0;
    for (int i = from; i < from + READS; i++) {
      sum += cells.get(i);
    }
    return sum;
  }

  private static TxLock eliding(RetryPolicy policy) {
    return new EagerSubscriptionLock(policy, new TicketLock());
  }
}
