package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A tree's {@code replaceAll} outside a transaction, whose function may start to use its own. */
final class UnloggedReplaceAllTest {
  private static final int SIZE = 100;

  private final NavigableMap<Integer, Integer> model =
      new ConcurrentSkipListMap<>(MapKind.TREE.numbers(SIZE));
  private final TxTreeMap<Integer, Integer> map = new TxTreeMap<>(model);
  private final TxInt cell = new TxInt(0);

  @ParameterizedTest
  @ValueSource(ints = {-1, 10, 50, 89})
  void functionRunsOnceForEachKeyInOrderWheneverItFirstUsesACell(int user) {
    for (boolean descends : new boolean[] {false, true}) {
      onBoth(
          (each, keys) -> {
            NavigableMap<Integer, Integer> range = each.subMap(10, true, 90, false);
            (descends ? range.descendingMap() : range)
                .replaceAll(
                    (key, value) -> {
                      keys.add(key);
                      if (key == user) {
                        cell.add(1);
                      }
                      return 2 * value + 1;
                    });
          });
    }
    assertThat(cell.get()).isEqualTo(user < 0 ? 0 : 4);
  }

  @Test
  void functionThatReadsTheMapSeesItsEarlierResults() {
    onBoth(
        (each, keys) -> each.replaceAll((key, value) -> key < 5 ? -1 : value + each.get(key - 1)));
  }

  @Test
  void irrevocableFunctionRunsOnceAndKeepsItsWriteToAnEarlierKey() {
    onBoth(
        (each, keys) ->
            each.replaceAll(
                (key, value) -> {
                  if (key == 50) {
                    Stm.irrevocable(() -> keys.add(key));
                    each.put(3, 33);
                  }
                  return -1;
                }));
  }

  @Test
  void irrevocableFunctionSeesItsEarlierResults() {
    onBoth(
        (each, keys) ->
            each.replaceAll(
                (key, value) -> {
                  if (key == 50) {
                    Stm.irrevocable(() -> keys.add(each.get(3)));
                  }
                  return -1;
                }));
  }

  @Test
  void functionDoesNotFailForWantOfItsEarlierResults() {
    onBoth(
        (each, keys) ->
            each.replaceAll((key, value) -> key == 50 && each.get(3) != -1 ? null : -1));
  }

  @Test
  void bulkWriteOfTheFunctionToEarlierKeysIsKept() {
    NavigableMap<Integer, Integer> batch = new TreeMap<>();
    IntStream.range(-600, 40).forEach(key -> batch.put(key, 7));
    onBoth(
        (each, keys) ->
            each.replaceAll(
                (key, value) -> {
                  if (key == 50) {
                    each.putAll(batch);
                  }
                  return -1;
                }));
  }

  @Test
  void interruptThatTheFunctionCatchesOutlastsItsRerun() {
    Thread.currentThread().interrupt();
    map.replaceAll(
        (key, value) -> {
          if (key == 50 && map.containsKey(3)) {
            try {
              Stm.retryInterruptibly();
            } catch (InterruptedException expected) {
              return 0;
            }
          }
          return -1;
        });
    assertThat(map).containsEntry(50, 0).containsEntry(51, -1);
  }

  @Test
  void rollbackHooksFailureIsNotSwallowed() {
    AtomicInteger runs = new AtomicInteger();
    Throwable thrown =
        catchThrowable(
            () ->
                map.replaceAll(
                    (key, value) -> {
                      if (key == 50 && map.containsKey(3)) {
                        runs.incrementAndGet();
                        Stm.afterRollback(
                            () -> {
                              throw new IllegalStateException("hook");
                            });
                      }
                      return -1;
                    }));
    assertThat(runs).hasValue(1);
    if (thrown != null) { // only an engine that tries without a log rolls back
      assertThat(thrown).hasMessage("hook");
      assertThat(map).isEqualTo(model);
    }
  }

  @Test
  void commitHookSeesTheResults() {
    List<Integer> seen = new ArrayList<>();
    map.replaceAll(
        (key, value) -> {
          if (key == SIZE - 1) {
            Stm.afterCommit(() -> seen.add(map.get(0)));
          }
          return -1;
        });
    assertThat(seen).containsExactly(-1);
  }

  @Test
  void functionThatFailsChangesNothing() {
    assertThatNullPointerException()
        .isThrownBy(() -> map.replaceAll((key, value) -> key < SIZE - 1 ? -1 : null));
    assertThat(map).isEqualTo(model);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 50, SIZE - 1})
  void writeOfAnotherThreadDuringTheFunctionIsNotLost(int moment) {
    AtomicInteger calls = new AtomicInteger();
    map.replaceAll(
        (key, value) -> {
          if (calls.getAndIncrement() == moment) {
            Fixtures.start(() -> map.put(0, 1_000)).join();
          }
          return value + 1;
        });
    assertThat(map).containsEntry(0, 1_001).containsEntry(1, 2);
  }

  @Test
  void functionThatRetriesIsWokenByAChangeToTheMap() throws Exception {
    Worker<Void> sleeper =
        Worker.run(
            () ->
                map.replaceAll(
                    (key, value) -> {
                      if (value == 50) {
                        Stm.retry();
                      }
                      return -1;
                    }));
    Eventually.until("it sleeps", () -> Internals.isAsleep(sleeper.thread()));
    map.put(50, 0);
    sleeper.join();
    assertThat(map.values()).containsOnly(-1);
  }

  @Test
  @DefaultEngineOnly
  void openSnapshotSeesNoResultAndCausesNoRerun() {
    AtomicInteger calls = new AtomicInteger();
    Stm.snapshot(
        () -> {
          Fixtures.start(() -> map.replaceAll((key, value) -> -calls.incrementAndGet())).join();
          assertThat(map).isEqualTo(model);
        });
    assertThat(map.get(SIZE - 1)).isEqualTo(-SIZE);
  }

  @Test
  void readersSeeAllOfTheResultsOrNone() {
    AtomicInteger generation = new AtomicInteger();
    Random random = new Random(1);
    Fixtures.whileRepeating(
        () -> {
          map.replaceAll((key, value) -> value + 1);
          generation.incrementAndGet();
        },
        () -> {
          int latest = 0;
          while (generation.get() < 3_000) {
            int key = random.nextInt(SIZE);
            int seen = map.get(key) - key;
            if (seen < latest) {
              throw new AssertionError("generation " + seen + " after " + latest);
            }
            latest = seen;
          }
        });
  }

  /** Checks that a change does the same to the map and the model, and lists the same keys. */
  private void onBoth(BiConsumer<NavigableMap<Integer, Integer>, List<Integer>> change) {
    List<Integer> expected = new ArrayList<>();
    List<Integer> actual = new ArrayList<>();
    change.accept(model, expected);
    change.accept(map, actual);
    assertThat(actual).isEqualTo(expected);
    assertThat(map).isEqualTo(model);
  }
}
