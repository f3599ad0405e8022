package io.txsync.barriers;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Many phases and many threads. */
interface BarrierLoadContract extends BarrierFactory {
  @ParameterizedTest(name = "{0} parties, {1} phases")
  @CsvSource({"2, 5000", "3, 1000", "64, 30"})
  default void everyPartySeesWhatAllWroteInThePhaseBefore(int parties, int phases)
      throws Exception {
    CyclicBarrier barrier = newBarrier(parties);
    int[][] written = new int[2][parties];
    Crowd.start(
            parties,
            id -> {
              for (int phase = 1; phase <= phases; phase++) {
                written[phase % 2][id] = phase;
                if (phase % 16 == id) {
                  LockSupport.parkNanos(200_000); // so that the others sometimes sleep too
                }
                barrier.await();
                assertThat(Arrays.stream(written[phase % 2]).sum()).isEqualTo(phase * parties);
              }
            })
        .join();
  }

  @ParameterizedTest(name = "with an action: {0}")
  @ValueSource(booleans = {false, true})
  default void moreThreadsThanPartiesPassInFullGroups(boolean withAction) throws Exception {
    int parties = 3;
    int phases = 2_000;
    int[] actions = new int[1];
    CyclicBarrier barrier = newBarrier(parties, withAction ? () -> actions[0]++ : null);
    AtomicInteger arrivals = new AtomicInteger();
    AtomicInteger departures = new AtomicInteger();
    AtomicIntegerArray indexes = new AtomicIntegerArray(parties);
    Crowd.start(
            8,
            id -> {
              while (arrivals.incrementAndGet() <= parties * phases) {
                indexes.incrementAndGet(barrier.await());
                int departed = departures.incrementAndGet();
                int inFullGroups = arrivals.get() / parties * parties;
                assertThat(departed).isLessThanOrEqualTo(inFullGroups);
              }
            })
        .join();
    assertThat(indexes).containsExactly(phases, phases, phases);
    assertThat(actions[0]).isEqualTo(withAction ? phases : 0);
  }

  @Test
  default void resetsAndTimeoutsDuringUseNeverSplitAGroup() throws Exception {
    int parties = 3;
    AtomicInteger actions = new AtomicInteger();
    CyclicBarrier barrier = newBarrier(parties, actions::incrementAndGet);
    AtomicIntegerArray indexes = new AtomicIntegerArray(parties);
    Crowd.start(
            6,
            id -> {
              SplittableRandom random = new SplittableRandom(id);
              while (actions.get() < 1_000) {
                try {
                  indexes.incrementAndGet(barrier.await(random.nextInt(500), MICROSECONDS));
                  if (random.nextInt(10) == 0) {
                    barrier.reset();
                  }
                } catch (TimeoutException e) {
                  barrier.reset();
                } catch (BrokenBarrierException e) {
                  LockSupport.parkNanos(10_000); // whoever broke it resets it
                }
              }
            })
        .join();
    assertThat(indexes).containsExactly(actions.get(), actions.get(), actions.get());
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  default void virtualThreadsMeetThoughTheyOutnumberTheirCarriers() throws Exception {
    int parties = 10_000;
    AtomicInteger actions = new AtomicInteger();
    CyclicBarrier barrier = newBarrier(parties, actions::incrementAndGet);
    Crowd.startVirtual(
            parties,
            id -> {
              for (int phase = 1; phase <= 3; phase++) {
                barrier.await();
                assertThat(actions.get()).isEqualTo(phase);
              }
            })
        .join();
  }

  @Test
  default void forkJoinPoolSmallerThanThePartiesGrowsToFitThem() throws Exception {
    int parties = 5;
    CyclicBarrier barrier = newBarrier(parties);
    List<Integer> indexes = new CopyOnWriteArrayList<>();
    ForkJoinPool pool = new ForkJoinPool(2);
    try {
      for (int i = 0; i < parties; i++) {
        pool.execute(new FutureTask<>(() -> indexes.add(barrier.await())));
      }
      Eventually.until("the barrier trips", () -> indexes.size() == parties);
      assertThat(indexes).containsExactlyInAnyOrder(0, 1, 2, 3, 4);
    } finally {
      pool.shutdownNow();
    }
  }
}
