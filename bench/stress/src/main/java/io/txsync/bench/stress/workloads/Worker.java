package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import java.util.SplittableRandom;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One thread's part in a round: its random choices, and the first thing that it found wrong. */
@SuppressWarnings("ThreadPriorityCheck") // yields only vary the interleaving
public final class Worker implements Runnable {
  /** The most workers that one workload has in a round. */
  public static final int MAX = 8;

  private final String name;
  private final int id;
  private final Workload workload;
  private final SplittableRandom random;
  private final Phaser gate;

  private volatile @Nullable Thread thread;
  private volatile @Nullable Throwable failure;
  private volatile boolean timeUp;
  private volatile boolean finished;

  /** Published by {@link #finished}. */
  private long steps;

  /**
   * Creates a worker that runs until it is told to {@link #stop}.
   *
   * @param gate where the round's workers wait for each other before their first step. Virtual
   *     threads that yield to each other can keep a new one from ever getting a carrier
   */
  public Worker(String name, int id, Workload workload, long seed, Phaser gate) {
    this.name = name;
    this.id = id;
    this.workload = workload;
    this.random = new SplittableRandom(seed);
    this.gate = gate;
    gate.register();
  }

  @Override
  public void run() {
    thread = Thread.currentThread();
    gate.arriveAndAwaitAdvance();
    try {
      do {
        step();
      } while (!workload.isDone(this));
    } catch (Throwable thrown) {
      fail(thrown);
    } finally {
      finished = true;
    }
  }

  private void step() {
    try {
      workload.step(this);
    } catch (InterruptedException expected) {
      // The round interrupts its workers at random.
    }
    Violation.require(!Stm.inTransaction(), "a transaction outlived its block");
    Violation.require(!Scouting.isActive(), "a scout outlived its call");
    steps++;
    if (oneIn(4)) {
      Thread.interrupted(); // otherwise the next step starts with the interrupt pending
    }
    if (oneIn(256)) {
      Thread.yield(); // nothing preempts a virtual thread
    } else if (oneIn(2048)) {
      LockSupport.parkNanos(
          1_000); // those that only yield keep one that was woken off the carriers
    }
  }

  /** Tells it to finish, after one step at least. */
  public void stop() {
    timeUp = true;
  }

  /** Returns the name of the workload. */
  public String name() {
    return name;
  }

  /** Returns the thread, once it has started. */
  public @Nullable Thread thread() {
    return thread;
  }

  /** Returns the first thing that went wrong, if any has. */
  public @Nullable Throwable failure() {
    return failure;
  }

  /** Whether it has made its last step. */
  public boolean isFinished() {
    return finished;
  }

  /** Returns how many steps a finished worker made. */
  public long steps() {
    return steps;
  }

  int id() {
    return id;
  }

  boolean isTimeUp() {
    return timeUp;
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int times) {
    return below(times) == 0;
  }

  /** Returns microseconds, from none to about as long as a park takes. */
  long timeout() {
    return below(1 << below(10));
  }

  /** Now and then takes long enough for waiters to spin out, or to park. */
  void dawdle() {
    if (oneIn(128)) {
      LockSupport.parkNanos(MICROSECONDS.toNanos(timeout()));
    } else if (oneIn(64)) {
      Thread.yield();
    }
  }

  /** Checks inside a body, where a mere exception could be dropped with its attempt. */
  void require(boolean holds, String otherwise) {
    if (!holds && !Scouting.isActive()) {
      Violation violation = new Violation(otherwise);
      fail(violation);
      throw violation;
    }
  }

  /** Runs uninterruptible code, at times with an interrupt pending, which it must then keep. */
  void keepingInterrupt(Runnable code) {
    boolean interrupted = oneIn(32);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    code.run();
    Violation.require(!interrupted || Thread.interrupted(), "a pending interrupt was lost");
  }

  private void fail(Throwable thrown) {
    if (failure == null) {
      failure = thrown;
    }
  }
}
