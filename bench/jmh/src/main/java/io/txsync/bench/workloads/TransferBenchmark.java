package io.txsync.bench.workloads;

import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Moves a unit between two of 4,096 accounts, or compares two. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class TransferBenchmark {
  private static final int ACCOUNTS = 4096;
  private static final long OTHER_WORK_NANOS = 250;

  /** The STMs. */
  public enum Kind {
    TXSYNC,
    MULTIVERSE,
    SCALA_STM,
    CLOJURE
  }

  @Param public Kind subject;

  @Param({"100", "10"})
  public int writePercent;

  private Bank bank;

  @Setup
  public void setUp() {
    bank =
        switch (subject) {
          case TXSYNC -> new Bank.OnTxSync(ACCOUNTS);
          case MULTIVERSE -> new Bank.OnMultiverse(ACCOUNTS);
          case SCALA_STM -> new Bank.OnScalaStm(ACCOUNTS);
          case CLOJURE -> new Bank.OnClojure(ACCOUNTS);
        };
  }

  @TearDown
  public void checkTotal() {
    long total = 0;
    for (int i = 0; i < ACCOUNTS; i++) {
      total += bank.balance(i);
    }
    if (total != ACCOUNTS * Bank.OPENING_BALANCE) {
      throw new IllegalStateException("the accounts add up to " + total);
    }
  }

  @Benchmark
  public boolean mixed() throws Exception {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int one = random.nextInt(ACCOUNTS);
    int other = random.nextInt(ACCOUNTS);
    if (random.nextInt(100) >= writePercent) {
      return bank.isRicher(one, other);
    }
    bank.transfer(one, other);
    return true;
  }

  /**
   * Works for a while after each transaction, as a program does. Back to back, an STM can score
   * well by letting one thread run alone.
   */
  @Benchmark
  public boolean spaced() throws Exception {
    boolean result = mixed();
    long start = System.nanoTime();
    while (System.nanoTime() - start < OTHER_WORK_NANOS) {
      // Reading the clock is the work: it lasts as long on every machine and in every fork.
    }
    return result;
  }
}
