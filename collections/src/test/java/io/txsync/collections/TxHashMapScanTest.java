package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Footprint;
import io.txsync.testing.Gate;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Scans and iteration of a hash map that is too large for a scan to copy it. */
class TxHashMapScanTest {
  private static final int SIZE = 1_000;

  /** Collides with every other, cannot be ordered, and counts the calls of its {@code equals}. */
  private record Colliding(int number, AtomicLong comparisons) {
    @Override
    public boolean equals(Object other) {
      comparisons.incrementAndGet();
      return other instanceof Colliding that && number == that.number;
    }

    @Override
    public int hashCode() {
      return 1;
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"JDK", "HASH"})
  void iterationIsLinearOverCollidingKeys(FunctionSubject subject) {
    Map<Colliding, Integer> map =
        subject == FunctionSubject.JDK ? new ConcurrentHashMap<>() : new TxHashMap<>();
    AtomicLong comparisons = new AtomicLong();
    int size = 300;
    IntStream.range(0, size).forEach(i -> map.put(new Colliding(i, comparisons), i));
    comparisons.set(0);
    List<Integer> seen = new ArrayList<>();
    for (Map.Entry<Colliding, Integer> entry : map.entrySet()) {
      seen.add(entry.getValue());
    }
    assertThat(seen).hasSize(size).doesNotHaveDuplicates();
    assertThat(comparisons).hasValueLessThanOrEqualTo(size);
  }

  /** The sizes span a resize, so that scans start before it, at each stage of it, and after. */
  @Test
  void scanIsOfOneInstantThoughItsActionGrowsChangesAndClearsTheMap() {
    for (int size = 180; size < 480; size += 17) {
      TxHashMap<Integer, Integer> map = Fixtures.slowlyResizingMap();
      Map<Integer, Integer> before = new HashMap<>();
      IntStream.range(0, size).forEach(i -> before.put(31 * i, i));
      before.forEach(map::put);
      List<Map.Entry<Integer, Integer>> seen = new ArrayList<>();
      map.forEach(
          (key, value) -> {
            seen.add(Map.entry(key, value));
            assertThat(Stm.inTransaction()).isFalse();
            map.put(-key - 1, 0);
            map.put(31 * (before.size() - 1 - value), -1);
            map.remove(key + 31);
            assertThat(map.get(-key - 1)).isZero();
            if (seen.size() == before.size() - 20) {
              map.clear();
            }
          });
      assertThat(seen).hasSameSizeAs(before.entrySet());
      assertThat(new HashSet<>(seen)).isEqualTo(before.entrySet());
    }
  }

  @Test
  void pausedScanHoldsNoWriterUpAndSeesNoneOfTheirWrites() throws Exception {
    TxHashMap<Integer, Integer> map = Fixtures.numbers(SIZE);
    Map<Integer, Integer> before = new HashMap<>(map);
    Map<Integer, Integer> seen = new HashMap<>();
    Gate gate = new Gate();
    Worker<Void> scan =
        Worker.run(
            () ->
                map.forEach(
                    (key, value) -> {
                      gate.pass();
                      assertThat(seen.put(key, value)).isNull();
                    }));
    gate.awaitArrivals(1);
    map.merge(SIZE - 1, 1, Integer::sum);
    Stm.irrevocable(() -> map.remove(SIZE - 2));
    IntStream.range(SIZE / 2, 4 * SIZE).forEach(key -> map.put(key, -1));
    map.replaceAll((key, value) -> -2);
    map.clear();
    gate.open();
    scan.join();
    assertThat(seen).isEqualTo(before);
  }

  /** One writer adds the numbers in order, so each instant has a prefix of them. */
  @Test
  void scansBesideAGrowingTableSeeAPrefixOfTheInsertions() throws Exception {
    for (int round = 0; round < 5; round++) {
      TxHashMap<Integer, Integer> map = new TxHashMap<>();
      Worker<Void> writer =
          Worker.run(() -> IntStream.range(0, 10_000).forEach(i -> map.put(i, i)));
      do {
        int[] keys =
            Stream.of(map.keySet().toArray(new Integer[0])).mapToInt(i -> i).sorted().toArray();
        assertThat(IntStream.range(0, keys.length).allMatch(i -> keys[i] == i)).isTrue();
      } while (!writer.isDone());
      writer.join();
    }
  }

  @Test
  void scanLeavesNoAttachmentBehindHoweverItEnds() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    TxHashMap<Integer, Integer> map = Fixtures.numbers(SIZE);
    Table<Integer, Integer> table = map.store.table();
    map.forEach((key, value) -> assertThat(Internals.isOnFastPath(table)).isFalse());
    assertThat(Internals.isOnFastPath(table)).isTrue();
    assertThat(map.containsValue(0)).isTrue();
    assertThat(Internals.isOnFastPath(table)).isTrue();
    assertThat(map.keySet().stream().findFirst()).isPresent();
    assertThat(Internals.isOnFastPath(table)).isTrue();
    assertThatThrownBy(
            () ->
                map.forEach(
                    (key, value) -> {
                      throw new CancellationException();
                    }))
        .isInstanceOf(CancellationException.class);
    assertThat(Internals.isOnFastPath(table)).isTrue();
  }

  @Test
  void finishedScanKeepsNoOverwrittenValueAlive() throws Exception {
    TxHashMap<Integer, Object> map = new TxHashMap<>();
    IntStream.range(0, SIZE).forEach(key -> map.put(key, new Object()));
    List<WeakReference<Object>> overwritten = new ArrayList<>();
    map.forEach((key, value) -> overwritten.add(new WeakReference<>(map.put(key, "new"))));
    Footprint.awaitCollected(overwritten);
    assertThat(map.values()).hasSize(SIZE).containsOnly("new");
  }

  /**
   * A commit has locked one key and is busy locking many cells when the scan starts. Another reads
   * the last of those cells unchanged, and so precedes it. Not every round hits that window.
   */
  @Test
  @Tag("slow")
  @DefaultEngineOnly
  void scanSeesNoCommitWithoutTheWriterThatPrecedesIt() throws Exception {
    List<TxInt> cells = Stream.generate(() -> new TxInt(0)).limit(300_000).toList();
    for (int round = 0; round < 20; round++) {
      TxHashMap<Integer, Integer> map = Fixtures.numbers(SIZE);
      TxInt last = new TxInt(0);
      long unlocked = Partitions.sequenceOf(cells.get(0));
      Runnable awaitLocking =
          () -> BackgroundCall.until(() -> Partitions.sequenceOf(cells.get(0)) != unlocked);
      Map<Integer, Integer> seen = new HashMap<>();
      Worker<Void> scan =
          Worker.run(
              () -> {
                awaitLocking.run();
                map.forEach(seen::put);
              });
      Worker<Void> later =
          Worker.run(
              () ->
                  Stm.atomic(
                      () -> {
                        map.put(1, -1);
                        cells.forEach(cell -> cell.set(1));
                        last.set(1);
                      }));
      awaitLocking.run();
      Thread.sleep(1); // for the scan to start; nothing fails if it has not
      boolean precedes = Stm.atomic(() -> last.get() == 0 && map.put(900, -1) != null);
      later.join();
      scan.join();
      if (precedes && seen.get(1) == -1) {
        assertThat(seen.get(900)).as("round %d", round).isEqualTo(-1);
      }
    }
  }
}
