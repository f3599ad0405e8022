package io.txsync.collections;

import static io.txsync.collections.FunctionSubject.KEY;
import static io.txsync.collections.FunctionSubject.collidingKey;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.Crowd;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A function's key is reserved: its writers wait, nobody else does, and nothing reruns it. */
class FunctionRunsOnceTest {
  /** Enough for a hash map to rebuild its table. */
  private static final int MANY = 1_000;

  @FunctionSubject.OnAllMaps
  void crowdLoadsEachKeyOnce(FunctionSubject subject) throws Exception {
    Map<Long, Object> map = subject.empty();
    AtomicInteger loads = new AtomicInteger();
    Set<Object> results = ConcurrentHashMap.newKeySet();
    Function<Long, Object> loader =
        key -> {
          loads.incrementAndGet();
          LockSupport.parkNanos(MILLISECONDS.toNanos(2));
          return new Object();
        };
    Crowd.start(
            8,
            id -> {
              for (long i = 0; i < 5; i++) {
                results.add(map.computeIfAbsent((id + i) % 5, loader));
              }
            })
        .join();
    assertThat(loads).hasValue(5);
    assertThat(map.values()).containsExactlyInAnyOrderElementsOf(results);
  }

  @FunctionSubject.OnAllMaps
  void valueChangedInPlaceLosesNoUpdate(FunctionSubject subject) throws Exception {
    Map<Long, int[]> map = subject.withKey(new int[1]);
    BiFunction<Object, int[], int[]> increment =
        (unused, count) -> {
          count[0]++;
          return count;
        };
    Crowd.start(
            3,
            id -> {
              for (int i = 1; i <= 500; i++) {
                map.compute(KEY, increment);
                map.computeIfPresent(KEY, increment);
                map.merge(KEY, new int[1], (count, unused) -> increment.apply(KEY, count));
                map.put(3L * i + id, new int[1]);
              }
            })
        .join();
    assertThat(map.get(KEY)).containsExactly(3 * 3 * 500);
  }

  @FunctionSubject.OnAllMaps
  void readersDoNotWait(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    PausedFunction function = PausedFunction.start(map);
    assertThat(map.get(KEY)).isEqualTo(10);
    assertThat(Stm.atomic(() -> map.get(KEY))).isEqualTo(10);
    assertThat(map.computeIfAbsent(KEY, key -> -1)).isEqualTo(10);
    assertThat(map.containsValue(10)).isTrue();
    assertThat(map.size()).isOne();
    assertThat(map.values().iterator().next()).isEqualTo(10);
    assertThat(map).hasToString("{0=10}");
    assertRanOnce(function, 11);
  }

  @FunctionSubject.OnTxMaps
  void changesToOtherKeysNeitherWaitNorRerunIt(FunctionSubject subject) throws Exception {
    for (Map.Entry<String, Consumer<Map<Long, Integer>>> change : changesToOtherKeys().entrySet()) {
      Map<Long, Integer> expected = new HashMap<>(Map.of(KEY, 11));
      change.getValue().accept(expected);
      Map<Long, Integer> map = subject.withKey(10);
      PausedFunction function = PausedFunction.start(map);
      change.getValue().accept(map);
      assertThat(function.finish()).as(change.getKey()).isEqualTo(11);
      assertThat(function.runs()).as(change.getKey()).isOne();
      assertThat(map).as(change.getKey()).isEqualTo(expected);
    }
  }

  @FunctionSubject.OnTxMaps
  void changesToOtherKeysDoNotRerunOneThatUsesACell(FunctionSubject subject) throws Exception {
    Trait.VALIDATES_BY_VALUE.assume();
    for (Map.Entry<String, Consumer<Map<Long, Integer>>> change : changesToOtherKeys().entrySet()) {
      Map<Long, Integer> map = subject.withKey(10);
      TxInt cell = new TxInt(0);
      PausedFunction function = PausedFunction.start(map, () -> cell.set(cell.get() + 1));
      change.getValue().accept(map);
      assertThat(cell.get()).as(change.getKey()).isZero();
      assertThat(function.finish()).as(change.getKey()).isEqualTo(11);
      assertThat(function.runs()).as(change.getKey()).isOne();
      assertThat(cell.get()).as(change.getKey()).isOne();
      assertThat(map).as(change.getKey()).containsEntry(KEY, 11);
    }
  }

  @DefaultEngineOnly
  @FunctionSubject.OnTxMaps
  void racingNeighboursDoNotRerunOneThatUsesACell(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    Crowd.start(
            3,
            id -> {
              TxInt cell = new TxInt(0);
              AtomicInteger runs = new AtomicInteger();
              for (int i = 0; i < 600; i++) {
                map.compute(
                    collidingKey(id),
                    (key, value) -> {
                      runs.incrementAndGet();
                      cell.set(cell.get() + 1);
                      return value == null ? 1 : null;
                    });
                map.put(10L + 3L * i + id, i);
              }
              assertThat(cell.get()).isEqualTo(600);
              assertThat(runs).hasValue(600);
            })
        .join();
    assertThat(map).hasSize(3 * 600);
  }

  @FunctionSubject.OnTxMaps
  void bulkChangesDoNotWaitForTheLoaderOfAnAbsentKey(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    PausedFunction function = PausedFunction.start(map);
    map.putAll(otherKeys(MANY));
    map.replaceAll((key, value) -> value + 1);
    if (subject == FunctionSubject.HASH) { // whose clear waits, as the JDK's does
      map.keySet().removeIf(key -> true);
    } else {
      map.clear();
    }
    assertRanOnce(function, 1);
    assertThat(map).isEqualTo(Map.of(KEY, 1));
  }

  @ParameterizedTest
  @EnumSource(names = {"JDK", "HASH", "WARM_HASH"})
  void evictionComesAfterTheLoaderOfAnAbsentKey(FunctionSubject subject) throws Exception {
    assertComesAfter(subject.empty(), map -> map.remove(KEY), null);
    assertComesAfter(subject.empty(), map -> map.remove(KEY, 1), null);
    assertComesAfter(subject.empty(), map -> map.keySet().remove(KEY), null);
    assertComesAfter(subject.empty(), map -> map.replace(KEY, 20), 20);
    assertComesAfter(subject.empty(), map -> map.replace(KEY, 1, 20), 20);
    assertComesAfter(subject.empty(), Map::clear, null);
  }

  @FunctionSubject.OnAllMaps
  void writersOfTheKeyComeAfterIt(FunctionSubject subject) throws Exception {
    assertComesAfter(subject.withKey(10), map -> map.put(KEY, 20), 20);
    assertComesAfter(subject.withKey(10), map -> map.put(KEY, 10), 10);
    assertComesAfter(subject.withKey(10), map -> map.remove(KEY), null);
    assertComesAfter(subject.withKey(10), map -> map.remove(KEY, 10), 11);
    assertComesAfter(subject.withKey(10), map -> map.replace(KEY, 20), 20);
    assertComesAfter(subject.withKey(10), map -> map.merge(KEY, 100, Integer::sum), 111);
    assertComesAfter(subject.withKey(10), map -> map.keySet().removeIf(key -> true), null);
    assertComesAfter(subject.withKey(10), map -> map.putAll(Map.of(KEY, 20)), 20);
    assertComesAfter(subject.withKey(10), map -> map.replaceAll((key, value) -> 2 * value), 22);
    assertComesAfter(subject.withKey(10), Map::clear, null);
    assertComesAfter(subject.empty(), map -> map.putIfAbsent(KEY, 20), 1);
    assertComesAfter(subject.empty(), map -> map.computeIfAbsent(KEY, key -> 20), 1);
  }

  @FunctionSubject.OnTxMaps
  void transactionsAndLargeChangesToTheKeyComeAfterIt(FunctionSubject subject) throws Exception {
    assertComesAfter(
        subject.withKey(10), map -> Stm.atomic(() -> map.put(KEY, 2 * map.get(KEY))), 22);
    assertComesAfter(
        subject.withKey(10), map -> Stm.atomic(() -> map.merge(KEY, 100, Integer::sum)), 111);
    Map<Long, Integer> large = otherKeys(MANY);
    large.put(KEY, 20);
    assertComesAfter(subject.withKey(10), map -> map.putAll(large), 20);
    Map<Long, Integer> full = subject.empty();
    full.putAll(large);
    assertComesAfter(full, map -> map.replaceAll((key, value) -> 2 * value), 42);
    assertComesAfter(full, Map::clear, null);
  }

  @FunctionSubject.OnAllMaps
  void conditionalWritersCompareTheValueAsTheFunctionLeftIt(FunctionSubject subject)
      throws Exception {
    List<Function<Map<Long, List<String>>, Boolean>> ifEmpty =
        List.of(
            map -> map.remove(KEY, List.of()),
            map -> map.replace(KEY, List.of(), List.of("other")),
            map -> map.entrySet().remove(Map.entry(KEY, List.<String>of())));
    for (Function<Map<Long, List<String>>, Boolean> write : ifEmpty) {
      Map<Long, List<String>> map = subject.withKey(new ArrayList<>());
      Gate gate = new Gate();
      Worker<List<String>> adder =
          Worker.call(
              () ->
                  map.compute(
                      KEY,
                      (key, list) -> {
                        gate.pass();
                        list.add("added");
                        return list;
                      }));
      gate.awaitArrivals(1);
      Worker<Boolean> writer = Worker.call(() -> write.apply(map));
      Eventually.until("it stops", () -> writer.thread().getState() != Thread.State.RUNNABLE);
      gate.open();
      adder.join();
      assertThat(writer.join()).isFalse();
      assertThat(map).containsEntry(KEY, List.of("added"));
    }
  }

  @Test
  void viewsShareTheReservationsOfTheirMap() throws Exception {
    TxTreeMap<Long, Integer> tree = new TxTreeMap<>(Map.of(KEY, 10));
    assertComesAfter(tree.headMap(5L), unused -> tree.put(KEY, 20), 20);
    assertComesAfter(tree, unused -> tree.descendingMap().merge(KEY, 100, Integer::sum), 121);
    assertComesAfter(tree, unused -> tree.tailMap(KEY).clear(), null);
    tree.put(KEY, 10);
    assertComesAfter(tree, unused -> tree.pollFirstEntry(), null);
  }

  /** The function could not store its result before the block ends, so the block cannot wait. */
  @FunctionSubject.OnTxMaps
  void irrevocableBlockTakesTheKeyOverAndNoUpdateIsLost(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    PausedFunction function = PausedFunction.start(map);
    Stm.irrevocable(() -> map.put(KEY, 2 * map.get(KEY)));
    assertThat(function.finish()).isEqualTo(21);
    assertThat(map).containsEntry(KEY, 21);
  }

  @FunctionSubject.OnTxMaps
  void endingDuringAnIrrevocableBlockDoesNotRerunIt(FunctionSubject subject) throws Exception {
    for (boolean usesCell : List.of(false, true)) {
      Map<Long, Integer> map = subject.withKey(10);
      TxInt cell = new TxInt(0);
      AtomicReference<Thread> caller = new AtomicReference<>();
      PausedFunction function =
          PausedFunction.start(
              map,
              () -> {
                caller.set(Thread.currentThread());
                if (usesCell) {
                  cell.set(1);
                }
              });
      Gate block = new Gate();
      Worker<Void> irrevocable =
          Worker.run(
              () ->
                  Stm.irrevocable(
                      () -> {
                        map.put(collidingKey(1), 1);
                        block.pass();
                      }));
      Worker<Integer> finisher;
      try {
        block.awaitArrivals(1);
        finisher = Worker.call(function::finish);
        finisher.awaitParked();
        Thread.sleep(20); // for the call to reach its commit; nothing fails if it has not
      } finally {
        block.open();
      }
      irrevocable.join();
      assertThat(finisher.join()).isEqualTo(11);
      assertThat(function.runs()).isOne();
      assertThat(map).isEqualTo(Map.of(KEY, 11, collidingKey(1), 1));
    }
  }

  /** With a carrier pinned for each, only as many functions as there are cores would start. */
  @FunctionSubject.OnTxMaps
  @EnabledForJreRange(min = JRE.JAVA_21)
  void functionsAndTheirWaitersPinNoCarrier(FunctionSubject subject) throws Exception {
    int keys = 300;
    Map<Long, Integer> map = subject.empty();
    Gate gate = new Gate();
    AtomicInteger loads = new AtomicInteger();
    Function<Long, Integer> loader =
        key -> {
          gate.pass();
          return loads.incrementAndGet();
        };
    Crowd crowd = Crowd.startVirtual(2 * keys, id -> map.computeIfAbsent(id / 2L, loader));
    gate.awaitArrivals(keys);
    gate.open();
    crowd.join();
    assertThat(loads).hasValue(keys);
    assertThat(map).hasSize(keys);
  }

  @FunctionSubject.OnAllMaps
  void failedFunctionLeavesTheKeyAsItWasAndUnreserved(FunctionSubject subject) throws Exception {
    assertLeavesKeyFree(
        subject,
        CancellationException.class,
        () -> {
          throw new CancellationException();
        });
    assertLeavesKeyFree(subject, StackOverflowError.class, () -> descend(Integer.MAX_VALUE));
    assertLeavesKeyFree(subject, OutOfMemoryError.class, () -> new long[Integer.MAX_VALUE].length);
  }

  @DefaultEngineOnly
  @FunctionSubject.OnTxMaps
  void changesAroundAKeyThatItGotDoNotRerunIt(FunctionSubject subject) throws Exception {
    for (boolean ownMap : List.of(true, false)) {
      for (boolean getsAgain : List.of(false, true)) {
        for (String change : List.of("growth and rebalancing", "a large putAll")) {
          Map<Long, Integer> source = subject.empty();
          source.putAll(Map.of(-1L, 5, 5_000L, 7));
          Map<Long, Integer> map = ownMap ? source : subject.empty();
          AtomicInteger runs = new AtomicInteger();

          Integer result =
              map.computeIfAbsent(
                  KEY,
                  key -> {
                    int first = source.get(5_000L);
                    if (runs.incrementAndGet() == 1) {
                      Fixtures.start(() -> changesToOtherKeys().get(change).accept(source)).join();
                    }
                    return getsAgain ? first + source.get(-1L) : first;
                  });

          String where = change + ", own map: " + ownMap + ", gets again: " + getsAgain;
          assertThat(runs).as(where).hasValue(1);
          assertThat(map.get(KEY)).as(where).isEqualTo(result).isEqualTo(getsAgain ? 12 : 7);
        }
      }
    }
  }

  private static int descend(int depth) {
    return depth == 0 ? 0 : 1 + descend(depth - 1);
  }

  private static void assertLeavesKeyFree(
      FunctionSubject subject, Class<? extends Throwable> failure, Supplier<Integer> body)
      throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    assertThatThrownBy(() -> map.compute(KEY, (key, value) -> body.get())).isInstanceOf(failure);
    assertPromptlyWritten(() -> map.merge(KEY, 1, Integer::sum));
    assertThat(map).containsEntry(KEY, 11);
  }

  /** The limit is below the patience, after which a writer would take a leaked key over. */
  private static void assertPromptlyWritten(Runnable write) {
    assertThat(Fixtures.start(write)).succeedsWithin(10, SECONDS);
  }

  private static void assertRanOnce(PausedFunction function, int result) throws Exception {
    assertThat(function.finish()).isEqualTo(result);
    assertThat(function.runs()).isOne();
  }

  private static void assertComesAfter(
      Map<Long, Integer> map, Consumer<Map<Long, Integer>> write, Integer expected)
      throws Exception {
    Integer before = map.get(KEY);
    PausedFunction function = PausedFunction.start(map);
    Worker<Void> writer = Worker.run(() -> write.accept(map));
    Eventually.until("the writer stops", () -> writer.thread().getState() != Thread.State.RUNNABLE);
    boolean waited = !writer.isDone();
    Integer meanwhile = map.get(KEY);
    assertRanOnce(function, before == null ? 1 : before + 1);
    writer.join();
    assertThat(waited).as("the writer waited").isTrue();
    assertThat(meanwhile).isEqualTo(before);
    assertThat(map.get(KEY)).isEqualTo(expected);
  }

  private static Map<String, Consumer<Map<Long, Integer>>> changesToOtherKeys() {
    return Map.of(
        "growth and rebalancing",
        map -> otherKeys(200).forEach(map::put),
        "neighbours in its bucket",
        map -> {
          IntStream.rangeClosed(1, 20).forEach(i -> map.put(collidingKey(i), i));
          IntStream.rangeClosed(2, 20).forEach(i -> map.remove(collidingKey(i)));
        },
        "a neighbour's function",
        map -> map.compute(collidingKey(1), (key, value) -> 5),
        "a large putAll",
        map -> map.putAll(otherKeys(MANY)),
        "a transaction",
        map -> Stm.atomic(() -> map.put(collidingKey(1), map.size())),
        "an irrevocable block",
        map -> Stm.irrevocable(() -> map.put(collidingKey(1), 1)));
  }

  private static Map<Long, Integer> otherKeys(int count) {
    Map<Long, Integer> entries = new HashMap<>();
    IntStream.rangeClosed(1, count).forEach(i -> entries.put((long) i, i));
    return entries;
  }
}
