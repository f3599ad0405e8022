package io.txsync.bench.workloads;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.barriers.SpinBarrier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Phaser;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;

/**
 * Empty phases. JMH's one thread is one party and counts the phases. The others are threads of our
 * own, because JMH would stop its threads one by one and strand the rest at the barrier.
 */
@State(Scope.Benchmark)
@Threads(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class BarrierBenchmark {
  /** The barriers compared. */
  public enum Kind {
    CYCLIC_BARRIER,
    PHASER,
    SPIN_BARRIER,
    AAHTM_BARRIER
  }

  private interface Arrival {
    /** Waits for the other parties; a negative result means that the benchmark is over. */
    int await() throws InterruptedException, BrokenBarrierException;
  }

  @Param public Kind subject;

  @Param({"2", "8"})
  public int parties;

  private final List<Thread> others = new ArrayList<>();
  private Arrival arrival;
  private Runnable stop;

  @Setup
  public void setUp() {
    switch (subject) {
      case CYCLIC_BARRIER -> use(new CyclicBarrier(parties));
      case SPIN_BARRIER -> use(new SpinBarrier(parties));
      case AAHTM_BARRIER -> use(new AahtmBarrier(parties));
      case PHASER -> {
        Phaser phaser = new Phaser(parties);
        arrival = phaser::arriveAndAwaitAdvance;
        stop = phaser::forceTermination;
      }
    }
    for (int i = 1; i < parties; i++) {
      Thread other = new Thread(this::arriveUntilStopped, "party-" + i);
      other.start();
      others.add(other);
    }
  }

  @TearDown
  public void tearDown() throws InterruptedException {
    stop.run();
    for (Thread other : others) {
      other.join();
    }
  }

  @Benchmark
  public int emptyPhase() throws InterruptedException, BrokenBarrierException {
    return arrival.await();
  }

  private void use(CyclicBarrier barrier) {
    arrival = barrier::await;
    stop = () -> others.forEach(Thread::interrupt);
  }

  private void arriveUntilStopped() {
    try {
      int result;
      do {
        result = arrival.await();
      } while (result >= 0);
    } catch (InterruptedException | BrokenBarrierException stopped) {
      // tearDown breaks the barrier to end this thread
    }
  }
}
