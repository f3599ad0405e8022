package io.txsync.collections;

import static io.txsync.collections.FunctionSubject.KEY;
import static io.txsync.collections.FunctionSubject.collidingKey;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What a function itself does to other transactional state is part of the call. */
class FunctionAtomicityTest {
  private final TxInt cell = new TxInt(0);
  private final AtomicInteger runs = new AtomicInteger();

  @FunctionSubject.OnTxMaps
  void otherWritesAppearTogetherWithTheResult(FunctionSubject subject) {
    Map<Long, Integer> map = subject.withKey(0);
    Map<Long, Integer> other = subject.withKey(0);
    Fixtures.whileRepeating(
        () ->
            map.compute(
                KEY,
                (key, value) -> {
                  cell.add(1);
                  other.merge(KEY, 1, Integer::sum);
                  return value + 1;
                }),
        () -> {
          while (cell.get() < 300) {
            List<Integer> seen =
                Stm.atomic(() -> List.of(map.get(KEY), other.get(KEY), cell.get()));
            assertThat(seen).containsOnly(seen.get(0));
          }
        });
  }

  @FunctionSubject.OnTxMaps
  void exceptionUndoesOtherWritesButNotThoseMadeOutside(FunctionSubject subject) {
    Map<Long, Integer> map = subject.withKey(10);
    List<String> hooks = new ArrayList<>();
    assertThatThrownBy(
            () ->
                map.compute(
                    KEY,
                    (key, value) -> {
                      cell.set(1);
                      map.put(1L, 1);
                      Stm.outside(() -> map.put(2L, 2));
                      Stm.afterCommit(() -> hooks.add("commit"));
                      Stm.afterRollback(() -> hooks.add("rollback"));
                      throw new CancellationException();
                    }))
        .isInstanceOf(CancellationException.class);
    assertThat(cell.get()).isZero();
    assertThat(map).isEqualTo(Map.of(KEY, 10, 2L, 2));
    assertThat(hooks).containsExactly("rollback");
  }

  @FunctionSubject.OnTxMaps
  void conflictOverACellRunsItAgainWithTheKeyStillReserved(FunctionSubject subject)
      throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    TxInt copy = new TxInt(0);
    PausedFunction function = PausedFunction.start(map, () -> copy.set(cell.get()));
    Worker<Integer> writer = Worker.call(() -> map.put(KEY, 20));
    writer.awaitParked();
    cell.set(7);
    assertThat(function.finish()).isEqualTo(11);
    assertThat(function.runs()).isEqualTo(2);
    assertThat(copy.get()).isEqualTo(7);
    assertThat(writer.join()).isEqualTo(11);
  }

  @FunctionSubject.OnTxMaps
  void commitHookSeesTheResultAndFindsTheKeyFree(FunctionSubject subject) {
    Map<Long, Integer> map = subject.withKey(10);
    map.compute(
        KEY,
        (key, value) -> {
          Stm.afterCommit(
              () ->
                  assertThat(Fixtures.start(() -> map.merge(KEY, 100, Integer::sum)))
                      .succeedsWithin(10, SECONDS));
          return value + 1;
        });
    assertThat(map).containsEntry(KEY, 111);
  }

  @FunctionSubject.OnTxMaps
  void retryIsWokenByACellThatItRead(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    Worker<Integer> caller =
        Worker.call(() -> map.computeIfAbsent(KEY, key -> oncePositive(cell.get())));
    Eventually.until("it sleeps", () -> Internals.isAsleep(caller.thread()));
    cell.set(5);
    assertThat(caller.join()).isEqualTo(5);
    assertThat(map).containsEntry(KEY, 5);
  }

  @FunctionSubject.OnTxMaps
  void retryFreesTheKeyAndIsWokenByIt(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.withKey(0);
    Worker<Integer> caller =
        Worker.call(() -> map.compute(KEY, (key, value) -> oncePositive(value) - 1));
    Eventually.until("it sleeps", () -> Internals.isAsleep(caller.thread()));
    assertThat(Fixtures.start(() -> map.merge(KEY, 5, Integer::sum))).succeedsWithin(10, SECONDS);
    assertThat(caller.join()).isEqualTo(4);
    assertThat(map).containsEntry(KEY, 4);
  }

  @FunctionSubject.OnTxMaps
  void blockingTakeInAFunctionTakesOneElement(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    TxDeque<Integer> deque = new TxDeque<>();
    Worker<Integer> caller =
        Worker.call(
            () ->
                map.computeIfAbsent(
                    KEY,
                    key -> {
                      try {
                        return deque.take();
                      } catch (InterruptedException e) {
                        throw new AssertionError(e);
                      }
                    }));
    caller.awaitParked();
    deque.addAll(List.of(1, 2));
    assertThat(caller.join()).isOne();
    assertThat(deque).containsExactly(2);
  }

  @FunctionSubject.OnTxMaps
  void irrevocableBlockInAFunctionRunsOnceBesideOtherWriters(FunctionSubject subject)
      throws Exception {
    Map<Long, Integer> map = subject.withKey(0);
    Crowd.start(
            3,
            id -> {
              for (int i = 0; i < 100; i++) {
                map.compute(
                    KEY,
                    (key, value) -> {
                      Stm.irrevocable(() -> cell.set(runs.incrementAndGet()));
                      return value + 1;
                    });
                map.merge(KEY, 1, Integer::sum);
                Stm.atomic(() -> map.put(KEY, map.get(KEY) + 1));
                map.put(collidingKey(1 + id), i);
              }
            })
        .join();
    assertThat(runs).hasValue(300);
    assertThat(map).containsEntry(KEY, 900);
  }

  /** The value that the function got is outdated by the time that it becomes irrevocable. */
  @FunctionSubject.OnTxMaps
  void irrevocableBlockInAFunctionRunsOnceAfterATakeover(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    Gate gate = new Gate();
    Worker<Integer> caller =
        Worker.call(
            () ->
                map.compute(
                    KEY,
                    (key, value) -> {
                      gate.pass();
                      Stm.irrevocable(runs::incrementAndGet);
                      return value + 1;
                    }));
    gate.awaitArrivals(1);
    Stm.irrevocable(() -> map.put(KEY, 20));
    gate.open();
    assertThat(caller.join()).isEqualTo(21);
    assertThat(runs).hasValue(1);
  }

  @FunctionSubject.OnTxMaps
  void writeMadeOutsideIsSeenAtOnceAndRerunsNothing(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    PausedFunction function = PausedFunction.start(map, () -> Stm.outside(() -> cell.add(1)));
    assertThat(cell.get()).isOne();
    cell.set(5);
    assertThat(function.finish()).isEqualTo(11);
    assertThat(cell.get()).isEqualTo(5);
  }

  @FunctionSubject.OnTxMaps
  void functionThatAlwaysOutdatesItsOwnKeyIsToldSo(FunctionSubject subject) {
    Map<Long, Integer> map = subject.withKey(0);
    assertThatThrownBy(
            () -> map.compute(KEY, (key, value) -> Stm.outside(() -> map.put(KEY, value + 1))))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("its own key");
    assertThat(Fixtures.start(() -> map.remove(KEY))).succeedsWithin(10, SECONDS);
  }

  /** A task's writes take effect at once, and growth moves the key away from the logged words. */
  @FunctionSubject.OnTxMaps
  void changeToAKeyThatItGotRunsItAgainEvenAfterItsTaskHasGrownTheMap(FunctionSubject subject) {
    for (boolean ownMap : List.of(true, false)) {
      for (int added : List.of(0, 1, 3, 200)) {
        Map<Long, Integer> source = subject.empty();
        source.put(5L, 100);
        Map<Long, Integer> map = ownMap ? source : subject.empty();
        Runnable grow = () -> IntStream.range(0, added).forEach(i -> source.put(21L + 16L * i, i));
        runs.set(0);

        map.computeIfAbsent(
            KEY,
            key -> {
              int value = source.get(5L);
              if (runs.incrementAndGet() == 1) {
                new FutureTask<>(grow, true).run();
                Fixtures.start(() -> source.put(5L, 1)).join();
              }
              cell.set(value);
              return value;
            });

        assertThat(List.of(map.get(KEY), cell.get()))
            .as("own map: %s, added: %d", ownMap, added)
            .containsOnly(1);
      }
    }
  }

  @FunctionSubject.OnTxMaps
  void lookUpsOnEitherSideOfACommitThatGrowsTheMapSeeOneState(FunctionSubject subject) {
    Map<Long, Integer> source = subject.empty();
    source.putAll(Map.of(1L, 0, 2L, 0));
    Runnable overwrite = () -> LongStream.range(1, 200).forEach(key -> source.put(key, 1));
    List<List<Integer>> seen = new ArrayList<>();

    subject
        .<Boolean>empty()
        .computeIfAbsent(
            KEY,
            key -> {
              int first = source.get(1L);
              if (runs.incrementAndGet() == 1) {
                Fixtures.start(() -> Stm.atomic(overwrite::run)).join();
              }
              return seen.add(List.of(first, source.get(2L)));
            });

    assertThat(seen).containsOnly(List.of(1, 1));
  }

  @FunctionSubject.OnTxMaps
  void lookUpIsNotConfirmedByTheFunctionsOwnLaterWrite(FunctionSubject subject) {
    Map<Long, Integer> source = subject.withKey(1);

    int seen =
        subject
            .<Integer>empty()
            .computeIfAbsent(
                KEY,
                key -> {
                  int value = source.getOrDefault(2L, 0);
                  source.clear();
                  if (runs.incrementAndGet() == 1) {
                    Fixtures.start(() -> source.put(2L, 7)).join();
                  }
                  return value;
                });

    assertThat(seen).isEqualTo(7);
    assertThat(source).isEmpty();
  }

  @FunctionSubject.OnTxMaps
  void conflictInALookUpWhoseComparatorLooksKeysUpOnlyRerunsIt(FunctionSubject subject) {
    Map<Long, Integer> ranks = subject.empty();
    LongStream.range(0, 4).forEach(key -> ranks.put(key, (int) key));
    List<Runnable> duringComparison = new ArrayList<>();
    Map<Long, Integer> tree =
        new TxTreeMap<>(
            (Long one, Long other) -> {
              int order = ranks.get(one) - ranks.get(other);
              if (!duringComparison.isEmpty()) {
                duringComparison.remove(0).run();
              }
              return order;
            });
    List.of(2L, 1L, 3L).forEach(key -> tree.put(key, 1));
    List<RuntimeException> caught = new ArrayList<>();

    subject
        .<Integer>empty()
        .computeIfAbsent(
            KEY,
            key -> {
              int rank = ranks.get(0L);
              if (runs.incrementAndGet() == 1) {
                duringComparison.add(() -> Fixtures.start(() -> tree.remove(2L)).join());
              }
              try {
                return rank + tree.get(3L);
              } catch (RuntimeException e) {
                caught.add(e);
                throw e;
              }
            });

    assertThat(caught).isEmpty();
  }

  private static int oncePositive(int value) {
    if (value <= 0) {
      Stm.retry();
    }
    return value;
  }

  @Test
  void functionIsAtomicEvenIfTheKeysEqualsHasRunAnother() {
    Map<Integer, Integer> other = new TxHashMap<>();
    class Key {
      private boolean hasBeenCompared;

      @Override
      public boolean equals(Object that) {
        if (!hasBeenCompared) {
          hasBeenCompared = true;
          other.merge(0, 1, Integer::sum);
        }
        return that instanceof Key;
      }

      @Override
      public int hashCode() {
        return 0;
      }
    }
    Map<Key, Integer> map = new TxHashMap<>();
    for (int call = 1; call <= 5; call++) {
      map.merge(new Key(), 1, Integer::sum);
      int result =
          map.compute(
              new Key(),
              (key, value) -> {
                cell.add(1);
                return value + 1;
              });
      assertThat(List.of(result, map.get(new Key()))).containsOnly(2 * call);
      assertThat(cell.get()).isEqualTo(call);
    }
  }
}
