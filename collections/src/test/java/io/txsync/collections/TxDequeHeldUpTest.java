package io.txsync.collections;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Starving;
import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Timed and interruptible calls keep their contract while another transaction holds them up. */
@SuppressWarnings("try") // the obstacle only has to be there
final class TxDequeHeldUpTest {
  private final TxDeque<Integer> deque = new TxDeque<>(List.of(1));

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void timedCallsTimeOutBehindAnIrrevocableBlock(boolean inTransaction) throws Exception {
    try (AutoCloseable block = irrevocableBlock()) {
      for (long millis : List.of(0L, 20L)) {
        long start = System.nanoTime();
        assertThat(start(inTransaction, () -> deque.poll(millis, MILLISECONDS)).join()).isNull();
        assertThat(start(inTransaction, () -> deque.offer(2, millis, MILLISECONDS)).join())
            .isFalse();
        assertThat(System.nanoTime() - start).isGreaterThan(MILLISECONDS.toNanos(2 * millis));
      }
    }
    assertThat(deque).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void interruptEndsACallBehindAnIrrevocableBlock(boolean inTransaction) throws Exception {
    try (AutoCloseable block = irrevocableBlock()) {
      for (Callable<?> call :
          List.<Callable<?>>of(
              deque::take,
              deque::takeLast,
              () -> deque.poll(1, HOURS),
              () -> deque.offerFirst(2, 1, HOURS),
              () -> {
                deque.put(2);
                return true;
              })) {
        Worker<?> caller = start(inTransaction, call);
        caller.awaitParked();

        caller.interrupt();

        assertThat(caller.failure()).isInstanceOf(InterruptedException.class);
      }
    }
    assertThat(deque).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void timedCallSucceedsIfTheIrrevocableBlockEndsInTime(boolean inTransaction) throws Exception {
    Worker<Integer> caller;
    try (AutoCloseable block = irrevocableBlock()) {
      caller = start(inTransaction, () -> deque.poll(1, HOURS));
      caller.awaitParked();
    }
    assertThat(caller.join()).isOne();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void timedCallsTimeOutBehindPriority(boolean inTransaction) throws Exception {
    try (Starving starving = starvingOverTheDeque()) {
      List<Integer> before = deque.snapshot();

      assertThat(start(inTransaction, () -> deque.offer(2, 20, MILLISECONDS)).join()).isFalse();
      assertThat(start(inTransaction, () -> deque.pollLast(0, MILLISECONDS)).join()).isNull();

      assertThat(deque).containsExactlyElementsOf(before);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void interruptEndsACallBehindPriority(boolean inTransaction) throws Exception {
    try (Starving starving = starvingOverTheDeque()) {
      int size = deque.size();
      Worker<Integer> caller = start(inTransaction, deque::takeLast);
      Worker.awaitIdle(List.of(caller));

      caller.interrupt();

      assertThat(caller.failure()).isInstanceOf(InterruptedException.class);
      assertThat(deque).hasSize(size);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void timedCallSucceedsIfThePriorityEndsInTime(boolean inTransaction) throws Exception {
    Worker<Integer> caller;
    try (Starving starving = starvingOverTheDeque()) {
      caller = start(inTransaction, () -> deque.pollLast(1, HOURS));
      caller.awaitParked();
    }
    assertThat(caller.join()).isOne();
  }

  @Test
  void priorityOverOneCollectionHoldsUpNoOther() throws Exception {
    Trait.HAS_PARTITIONS.assume();
    Map<Integer, Integer> map = new TxHashMap<>();

    try (Starving starving =
        Starving.withEndlessLease(() -> map.get(1), () -> map.merge(1, 1, Integer::sum))) {
      Worker.run(
              () -> {
                deque.put(2);
                new TxTreeMap<>().put(1, 1);
                new TxHashMap<Integer, Integer>().merge(1, deque.take(), Integer::sum);
              })
          .join();
    }
  }

  @Test
  @DefaultEngineOnly
  void irrevocableBodyWithATimedOfferRunsOnceBehindPriority() throws Exception {
    AtomicInteger runs = new AtomicInteger();
    Worker<Boolean> caller;
    try (Starving starving = starvingOverTheDeque()) {
      caller =
          Worker.call(
              () ->
                  Stm.irrevocable(
                      () -> {
                        runs.incrementAndGet();
                        return deque.offer(2, 0, MILLISECONDS);
                      }));
      Thread thread = caller.thread();
      Eventually.until(
          "it stops", () -> runs.get() > 0 && thread.getState() != Thread.State.RUNNABLE);
    }
    assertThat(caller.join()).isTrue();
    assertThat(runs).hasValue(1);
    assertThat(deque).containsOnlyOnce(2);
  }

  private Starving starvingOverTheDeque() throws Exception {
    return Starving.withEndlessLease(deque::snapshot, () -> deque.add(1));
  }

  private static AutoCloseable irrevocableBlock() throws Exception {
    Gate gate = new Gate();
    Worker<Void> holder = Worker.run(() -> Stm.irrevocable(gate::pass));
    gate.awaitArrivals(1);
    return () -> {
      gate.open();
      holder.join();
    };
  }

  private static <T> Worker<T> start(boolean inTransaction, Callable<T> call) {
    return Worker.call(() -> inTransaction ? Stm.atomic(call::call) : call.call());
  }
}
