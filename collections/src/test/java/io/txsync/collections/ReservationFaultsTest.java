package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.DefaultEngineOnly;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Functions that meet takeovers, bad keys, overflows and large transactions. */
@DefaultEngineOnly
final class ReservationFaultsTest {
  private final TxInt cell = new TxInt(0);

  @Test
  void compareAndSetByATaskThatAFunctionRunsLosesNoIncrement() {
    int each = 3_000;
    AtomicInteger byRival = new AtomicInteger();
    Fixtures.whileRepeating(
        () -> {
          cell.add(1);
          byRival.incrementAndGet();
          // A task's get and compareAndSet are microseconds apart, and need a gap that long.
          LockSupport.parkNanos(1);
        },
        () ->
            new TxHashMap<Integer, Integer>()
                .computeIfAbsent(
                    0,
                    key -> {
                      new FutureTask<>(
                              () -> {
                                for (int done = 0; done < each; ) {
                                  int seen = cell.get();
                                  if (cell.compareAndSet(seen, seen + 1)) {
                                    done++;
                                  }
                                }
                              },
                              true)
                          .run();
                      return 0;
                    }));

    assertThat(cell.get()).isEqualTo(each + byRival.get());
  }

  @ParameterizedTest
  @EnumSource
  void functionWhoseKeyWasTakenOverNeverSeesHalfOfThatCommit(MapKind kind) {
    Map<Integer, Integer> map = kind.copyOf(Map.of(0, 0));
    List<List<Integer>> seen = new ArrayList<>();
    AtomicBoolean first = new AtomicBoolean(true);

    map.compute(
        0,
        (key, value) -> {
          if (first.getAndSet(false)) {
            Fixtures.start(
                    () ->
                        Stm.irrevocable(
                            () -> {
                              map.put(0, 1);
                              cell.set(1);
                            }))
                .join();
          }
          seen.add(List.of(value, cell.get()));
          return value;
        });

    assertThat(seen).containsExactly(List.of(1, 1));
  }

  @Test
  void stageThatWritesWhatItsFunctionReadTakesEffectOnce() {
    int id =
        new TxHashMap<Integer, Integer>()
            .computeIfAbsent(
                0,
                key -> {
                  int next = cell.get();
                  CompletableFuture.completedFuture(1).thenAccept(cell::add).join();
                  return next;
                });

    assertThat(List.of(id, cell.get())).containsExactly(0, 1);
  }

  @Test
  void keyThatCannotBeComparedFailsOnlyItsOwnCall() {
    Map<Object, Integer> map = new TxTreeMap<>();

    assertThatThrownBy(
            () ->
                map.compute(
                    "bad",
                    (key, value) -> {
                      Fixtures.start(() -> map.put(1, 1)).join();
                      return 0;
                    }))
        .isInstanceOf(ClassCastException.class);

    assertThat(map).containsExactly(Map.entry(1, 1));
  }

  @Test
  void largeTransactionOnATreeFinishesAmongFunctionsOnOtherKeys() {
    Map<Integer, Integer> map = new TxTreeMap<>();
    CountDownLatch loading = new CountDownLatch(1);
    CompletableFuture<Integer> loaded = new CompletableFuture<>();
    CompletableFuture<Void> loader =
        Fixtures.start(
            () ->
                map.computeIfAbsent(
                    -2,
                    key -> {
                      loading.countDown();
                      return loaded.join();
                    }));
    while (loading.getCount() > 0) {
      LockSupport.parkNanos(100_000);
    }
    try {
      Fixtures.whileRepeating(
          () -> map.computeIfPresent(-1, (key, value) -> value),
          () -> Stm.atomic(() -> IntStream.range(0, 20_000).forEach(key -> map.put(key, key))));
    } finally {
      loaded.complete(0);
    }
    loader.join();

    assertThat(map).hasSize(20_001);
  }

  @ParameterizedTest
  @EnumSource
  @Timeout(value = 14, threadMode = Timeout.ThreadMode.SEPARATE_THREAD) // less than the patience
  void overflowAtAnyPointOfACallLeavesNoKeyReserved(MapKind kind) {
    Map<Integer, Integer> map = kind.empty();
    AtomicInteger keys = new AtomicInteger();
    Runnable merge = () -> map.merge(keys.incrementAndGet(), 1, Integer::sum);
    merge.run(); // links it

    atEveryDepth(merge);

    Fixtures.start(() -> IntStream.rangeClosed(1, keys.get()).forEach(key -> map.put(key, 0)))
        .join();
    assertThat(map).hasSize(keys.get());
  }

  @Test
  @Timeout(value = 14, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void overflowAtAnyPointOfAMergeOnAPresentKeyLeavesItFree() {
    Map<Integer, Integer> map = new TxHashMap<>(Map.of(0, 0));
    Runnable merge = () -> map.merge(0, 1, Integer::sum);
    merge.run();
    merge.run(); // links the fast path

    atEveryDepth(merge);

    Fixtures.start(() -> map.put(0, -1)).join();
    assertThat(map).containsExactly(Map.entry(0, -1));
  }

  /** The key goes back to the function's argument and away again, at any two comparisons. */
  @Test
  void functionWhoseKeyWasTakenOverOverwritesNoLaterWrite() {
    for (int back = 1; back < 8; back++) {
      for (int away = back + 1; away <= 8; away++) {
        assertComputeIsAtomicAmongPutsAt(Map.of(back, 0, away, 1));
      }
    }
  }

  /** Fills the stack, then tries {@code work} with one more frame to spare until it fits. */
  @SuppressWarnings("InfiniteRecursion")
  private static void atEveryDepth(Runnable work) {
    try {
      atEveryDepth(work);
    } catch (StackOverflowError full) {
      work.run();
    }
  }

  /** {@code puts} has the value to put at each comparison, counted from the takeover. */
  private static void assertComputeIsAtomicAmongPutsAt(Map<Integer, Integer> puts) {
    Thread caller = Thread.currentThread();
    AtomicReference<Runnable> onCompare = new AtomicReference<>(() -> {});
    TxTreeMap<Integer, Integer> map =
        new TxTreeMap<>(
            (Integer one, Integer other) -> {
              if (Thread.currentThread() == caller) {
                onCompare.get().run();
              }
              return one.compareTo(other);
            });
    map.put(0, 0);
    List<Integer> gains = new ArrayList<>(); // of the value, between one put and the next
    AtomicInteger lastPut = new AtomicInteger();
    IntConsumer put =
        value ->
            Fixtures.start(
                    () ->
                        gains.add(
                            Stm.irrevocable(() -> map.put(0, value)) - lastPut.getAndSet(value)))
                .join();
    AtomicInteger comparisons = new AtomicInteger();

    map.tailMap(0)
        .compute(
            0,
            (key, value) -> {
              if (gains.isEmpty()) {
                put.accept(1);
                onCompare.set(
                    () ->
                        Optional.ofNullable(puts.get(comparisons.incrementAndGet()))
                            .ifPresent(put::accept));
              }
              return value + 100;
            });

    onCompare.set(() -> {});
    gains.add(map.get(0) - lastPut.get());
    assertThat(gains).as("puts at %s", puts).containsOnly(0, 100).containsOnlyOnce(100);
  }
}
