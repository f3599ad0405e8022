package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.stm.TxLong;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs phases until an interrupt, a timeout or a throwing action breaks the barrier. A step is one
 * such episode; then the parties meet at a {@link Phaser}, which audits it and resets the barrier.
 */
final class BarrierWorkload implements Workload {
  private static final int PHASES = 40;

  private final CyclicBarrier barrier;
  private final int parties;
  private final Phaser meeting;
  private final TxLong scouted = new TxLong(0);

  // Ordinary memory, which only the barrier and the meeting order.
  private final int[] arrivals;
  private final int[] passes;
  private final int[] indexSums;
  private int trips;
  private int throwingPhase = -1;
  private boolean timed;
  private boolean done;
  private volatile boolean causeSeen;
  private @Nullable Worker leader;

  BarrierWorkload(int parties, BiFunction<Integer, Runnable, CyclicBarrier> factory) {
    this.parties = parties;
    arrivals = new int[parties];
    passes = new int[parties];
    indexSums = new int[parties];
    barrier = factory.apply(parties, this::trip);
    meeting =
        new Phaser(parties) {
          @Override
          protected boolean onAdvance(int phase, int registered) {
            audit();
            planNextEpisode(Objects.requireNonNull(leader));
            return false;
          }
        };
  }

  @Override
  public int workers(int suggested) {
    return parties;
  }

  @Override
  public boolean isDone(Worker worker) {
    return done;
  }

  @Override
  public void step(Worker worker) {
    int id = worker.id();
    if (id == 0) {
      leader = worker;
    }
    try {
      for (int phase = 1; phase <= PHASES; phase++) {
        worker.dawdle();
        arrivals[id] = phase;
        indexSums[id] += await(worker);
        passes[id]++;
        Violation.requireEqual(phase, trips, "trips seen by a party that has passed");
      }
    } catch (InterruptedException | TimeoutException | Planned cause) {
      causeSeen = true;
    } catch (BrokenBarrierException effect) {
      // The audit looks for the cause.
    }
    meeting.arriveAndAwaitAdvance();
  }

  private int await(Worker worker)
      throws InterruptedException, BrokenBarrierException, TimeoutException {
    if (timed && worker.oneIn(4)) {
      return barrier.await(worker.timeout(), MICROSECONDS);
    }
    if (barrier instanceof AahtmBarrier scouting && worker.oneIn(2)) {
      boolean throwing = worker.oneIn(4);
      return scouting.await(() -> scout(throwing));
    }
    return barrier.await();
  }

  private long scout(boolean throwing) {
    scouted.add(1); // must be dropped
    Planned.throwIf(throwing);
    return scouted.get();
  }

  private void trip() {
    for (int arrival : arrivals) {
      Violation.requireEqual(trips + 1, arrival, "a party's phase when the barrier tripped");
    }
    Planned.throwIf(trips == throwingPhase);
    trips++;
  }

  private void audit() {
    for (int passed : passes) {
      Violation.requireEqual(trips, passed, "phases that a party passed");
    }
    Violation.requireEqual(
        (long) trips * parties * (parties - 1) / 2, Arrays.stream(indexSums).sum(), "index sum");
    Violation.require(causeSeen == barrier.isBroken(), "broken with no cause, or whole with one");
    Violation.require(causeSeen || trips == PHASES, "a party was turned away with no cause");
  }

  private void planNextEpisode(Worker worker) {
    if (causeSeen || worker.oneIn(8)) {
      barrier.reset();
    }
    causeSeen = false;
    trips = 0;
    Arrays.fill(passes, 0);
    Arrays.fill(indexSums, 0);
    timed = worker.oneIn(4);
    throwingPhase = worker.oneIn(4) ? worker.below(PHASES) : -1;
    done = worker.isTimeUp();
  }

  @Override
  public void check() {
    Violation.requireEqual(0, barrier.getNumberWaiting(), "waiters at an idle barrier");
    Violation.requireEqual(0, scouted.get(), "scouts' writes");
  }
}
