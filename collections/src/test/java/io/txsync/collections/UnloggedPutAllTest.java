package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code putAll} outside a transaction, of enough entries to do without a log. */
final class UnloggedPutAllTest {
  private static final int SIZE = 200;

  @ParameterizedTest
  @EnumSource
  void batchesOfAnyShapeAgreeWithTreeMap(MapKind kind) {
    Random random = new Random(1);
    for (int round = 0; round < 25; round++) {
      Map<Integer, Integer> map = kind.empty();
      Map<Integer, Integer> model = new TreeMap<>();
      for (int step = 0; step < 8; step++) {
        int from = random.nextInt(2_000);
        int to = from + (32 << random.nextInt(8));
        Map<Integer, Integer> batch = new LinkedHashMap<>();
        random.ints(16 << random.nextInt(6), from, to).forEach(key -> batch.put(key, from));
        map.putAll(batch);
        model.putAll(batch);
        assertThat(map.size()).isEqualTo(model.size());
        assertThat(model.equals(map)).isTrue();
        if (map instanceof TxTreeMap<Integer, Integer> tree) {
          TreeInvariants.check(tree);
        }
        random
            .ints(random.nextInt(300), from, to)
            .forEach(key -> assertThat(map.remove(key)).isEqualTo(model.remove(key)));
      }
    }
  }

  @Test
  void batchesAtEitherEndOrInOneGapKeepATreeAsLowAsAnAvlTree() {
    for (int pattern = 0; pattern < 3; pattern++) {
      TxTreeMap<Integer, Integer> map = new TxTreeMap<>();
      for (int round = 0; round < 400; round++) {
        int inward = round % 2 == 0 ? round : 1_000 - round;
        int from = 20 * (pattern == 0 ? round : pattern == 1 ? -round : inward);
        map.putAll(all(from, from + 20, 0));
      }
      TreeInvariants.check(map);
      assertThat(TreeInvariants.height(map)).isLessThanOrEqualTo(18); // 1.44 log2 8,000
    }
  }

  @Test
  void batchesMakeAHashTableGrowUnlessTheirKeysArePresent() {
    TxHashMap<Integer, Integer> map = new TxHashMap<>();
    for (int from = 0; from < 3_000; from += 100) {
      map.putAll(all(from, from + 100, 0));
    }
    map.putAll(all(0, 500, 1));
    assertThat(map.store.table().length()).isEqualTo(4_096);
    assertThat(map.size()).isEqualTo(3_000);
  }

  @ParameterizedTest
  @EnumSource
  @SuppressWarnings("IdentityHashMapUsage") // its keys are to be distinct there, and equal here
  void equalKeysOfOneBatchMakeOneEntryWithTheLastValue(MapKind kind) {
    Map<String, Integer> batch = new IdentityHashMap<>();
    IntStream.range(0, SIZE).forEach(i -> batch.put("key" + i % 50, i));
    Map<String, Integer> map = kind.empty();
    map.put("key7", -1);
    map.putAll(batch);
    assertThat(map).hasSize(50).isEqualTo(new HashMap<>(batch));
  }

  @Test
  void comparatorThatNeverFindsKeysEqualKeepsThemAll() {
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>((one, other) -> one % 3 < other % 3 ? -1 : 1);
    for (int round = 0; round < 5; round++) {
      map.putAll(all(0, SIZE, 0));
    }
    assertThat(List.copyOf(map.keySet())).hasSize(5 * SIZE);
  }

  /** A hash map's {@code get} looks at no lock while single writes keep its read bias on. */
  @ParameterizedTest
  @EnumSource
  void readersSeeAllOfABatchOrNone(MapKind kind) {
    int size = 2_000;
    Map<Integer, Integer> map = kind.copyOf(all(0, size, 0));
    AtomicInteger generation = new AtomicInteger();
    Random random = new Random(2);
    Fixtures.whileRepeating(
        () -> {
          IntStream.range(0, 600).forEach(i -> map.put(-1, i)); // restores the bias
          map.putAll(all(0, size, generation.get() + 1));
          generation.incrementAndGet();
        },
        () -> {
          int latest = 0;
          while (generation.get() < 150) {
            int seen = map.get(random.nextInt(size));
            if (seen < latest) {
              throw new AssertionError("generation " + seen + " after " + latest);
            }
            latest = seen;
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void transactionsSeeAllOfABatchOrNoneAndNoWriteIsLost(MapKind kind) {
    Map<Integer, Integer> map = kind.empty();
    AtomicInteger rounds = new AtomicInteger();
    Fixtures.whileRepeating(
        () -> {
          assertThat(map.put(-rounds.incrementAndGet(), 0)).isNull();
          assertThat(Stm.atomic(() -> map.size()) % 50).isOne();
          assertThat(map.remove(-rounds.get())).isZero();
          LockSupport.parkNanos(20_000); // so that some batches meet no rival
        },
        () -> IntStream.range(0, 200).forEach(i -> map.putAll(all(50 * i, 50 * i + 50, 0))));
    assertThat(all(0, 10_000, 0).equals(map)).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void writeThatComesWhileABatchIsPlannedIsNotLost(MapKind kind) {
    Map<Key, Integer> map = kind.empty();
    IntStream.range(0, 1_000).forEach(i -> map.put(new Key(-1 - i, () -> {}), 0));
    AtomicBoolean armed = new AtomicBoolean();
    Runnable rival =
        () -> {
          if (armed.getAndSet(false)) {
            Fixtures.start(() -> map.put(new Key(2_048, () -> {}), 0)).join(); // in key 0's slot
          }
        };
    Map<Key, Integer> batch = new LinkedHashMap<>();
    IntStream.range(0, 50).forEach(i -> batch.put(new Key(i, i == 49 ? rival : () -> {}), 0));
    armed.set(true);
    map.putAll(batch);
    assertThat(map.keySet().toArray()).hasSize(1_051);
  }

  @ParameterizedTest
  @CsvSource({"HASH, HASH", "HASH, TREE", "TREE, HASH", "TREE, TREE"})
  void transactionalSourceIsReadInTheSameAtomicStep(MapKind kind, MapKind sourceKind) {
    Map<Key, Integer> map = kind.empty();
    Map<Key, Integer> source = sourceKind.empty();
    Key first = new Key(0, () -> {});
    AtomicBoolean armed = new AtomicBoolean();
    Runnable rival =
        () -> {
          if (armed.getAndSet(false)) {
            Fixtures.start(() -> source.put(first, 2)).join();
          }
        };
    IntStream.range(0, SIZE).forEach(i -> map.put(new Key(i, () -> {}), 0));
    IntStream.range(0, 50).forEach(i -> source.put(new Key(i, rival), 1));
    armed.set(true);
    map.putAll(source);
    assertThat(map.get(first)).isEqualTo(2);
    map.putAll(map);
    assertThat(map).hasSize(SIZE);
  }

  @ParameterizedTest
  @EnumSource
  @DefaultEngineOnly
  void openSnapshotDoesNotSeeABatch(MapKind kind) {
    Map<Integer, Integer> map = kind.copyOf(all(0, SIZE, 0));
    Stm.snapshot(
        () -> {
          Fixtures.start(() -> map.putAll(all(0, SIZE, 1))).join();
          assertThat(map.values()).containsOnly(0);
        });
    assertThat(map.values()).containsOnly(1);
  }

  @ParameterizedTest
  @EnumSource
  void batchWakesASleeperOnOneOfItsKeys(MapKind kind) throws Exception {
    Map<Integer, Integer> map = kind.copyOf(all(0, SIZE, 0));
    Worker<Void> sleeper =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      if (map.get(7) == 0) {
                        Stm.retry();
                      }
                    }));
    Eventually.until("it sleeps", () -> Internals.isAsleep(sleeper.thread()));
    map.putAll(all(0, SIZE, 1));
    sleeper.join();
  }

  @ParameterizedTest
  @EnumSource
  void batchWaitsForAFunctionThatStartsWhileItIsPlanned(MapKind kind) throws Exception {
    Map<Key, Integer> map = kind.empty();
    IntStream.range(0, SIZE).forEach(i -> map.put(new Key(i, () -> {}), 0));
    CountDownLatch started = new CountDownLatch(1);
    Semaphore reserved = new Semaphore(0);
    Semaphore finish = new Semaphore(0);
    Worker<Void> function =
        Worker.run(
            () -> {
              started.await();
              map.compute(
                  new Key(7, () -> {}),
                  (key, old) -> {
                    reserved.release();
                    finish.acquireUninterruptibly();
                    return -1;
                  });
            });
    AtomicBoolean armed = new AtomicBoolean();
    Runnable start =
        () -> {
          if (armed.getAndSet(false)) {
            started.countDown();
            reserved.acquireUninterruptibly();
          }
        };
    Map<Key, Integer> batch = new LinkedHashMap<>();
    IntStream.range(0, 50).forEach(i -> batch.put(new Key(i, start), 1));
    armed.set(true);
    Worker<Void> writer = Worker.run(() -> map.putAll(batch));
    Eventually.until(
        "the batch waits, or has ended",
        () ->
            writer.thread().getState() == Thread.State.TIMED_WAITING || !writer.thread().isAlive());
    finish.release(2);
    function.join();
    writer.join();
    assertThat(map.get(new Key(7, () -> {}))).isOne();
  }

  /** Each look at the first key shows that the batch is about to grow the table again. */
  @Test
  void batchEndsThoughTheMapIsClearedWheneverItHasGrown() {
    TxHashMap<Key, Integer> map = new TxHashMap<>();
    Runnable rival =
        () -> {
          if (!Stm.inTransaction() && map.store.root.peek().length() > 64) {
            Fixtures.start(map::clear).join();
          }
        };
    Map<Key, Integer> batch = new LinkedHashMap<>();
    IntStream.range(0, SIZE).forEach(i -> batch.put(new Key(i, rival), 1));
    map.putAll(batch);
    assertThat(map).hasSize(SIZE);
  }

  private static Map<Integer, Integer> all(int from, int to, int value) {
    Map<Integer, Integer> entries = new HashMap<>();
    IntStream.range(from, to).forEach(key -> entries.put(key, value));
    return entries;
  }

  /** Runs its action whenever it is hashed or compared. */
  private record Key(int number, Runnable onUse) implements Comparable<Key> {
    @Override
    public int compareTo(Key other) {
      onUse.run();
      return Integer.compare(number, other.number);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.number == number;
    }

    @Override
    public int hashCode() {
      onUse.run();
      return number;
    }
  }
}
