package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxIntArray;
import io.txsync.stm.runtime.Accesses;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Heap;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Maps in a fresh JVM whose heap or stack runs out. */
@DefaultEngineOnly
@Tag("slow")
final class ExhaustedJvmTest {
  private static final String[] SMALL_HEAP = {"-Xmx32m", "-XX:+UseSerialGC"};

  @TempDir Path folder;

  @Test
  void treeSurvivesOverflowsWhileTheJitCompilesItsChanges() throws Exception {
    assertThat(ChildJvm.run(folder, TreeAtTheStackLimit.class, "-Xss256k")).isEqualTo("intact");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-Xmixed"})
  void bulkChangeThatOverflowsChangesNothing(String mode) throws Exception {
    String[] options = {"-Xss256k", mode, "-XX:-StackTraceInThrowable"};
    assertThat(ChildJvm.run(folder, BulkChangesAtTheStackLimit.class, options)).isEqualTo("intact");
  }

  @Test
  void firstFunctionToUseItsTransactionIsRolledBackThoughTheHeapIsFull() throws Exception {
    assertThat(ChildJvm.run(folder, FunctionFillsHeap.class, SMALL_HEAP))
        .isEqualTo("rolled back: true, cell: 3");
  }

  @Test
  void lookUpAfterOneThatHadNoHeapStillConflictsWithAClear() throws Exception {
    assertThat(ChildJvm.run(folder, LookUpWithNoHeap.class, SMALL_HEAP))
        .isEqualTo("value: null, cleared: 1");
  }

  @Test
  void tableGrowsOnAfterOverflowsInItsGrowth() throws Exception {
    String[] options = {"-Xss256k", "-Xint", "-XX:-StackTraceInThrowable"};
    assertThat(ChildJvm.run(folder, GrowthAtTheStackLimit.class, options)).isEqualTo("grown");
  }

  @ParameterizedTest
  @ValueSource(strings = {"norec-partitioned", "norec"})
  void firstWriteOfTheProcessUnlocksThoughTheHeapIsFull(String engine) throws Exception {
    String[] options = {SMALL_HEAP[0], SMALL_HEAP[1], "-Dtxsync.engine=" + engine};
    assertThat(ChildJvm.run(folder, FirstWriteFillsHeap.class, options)).isEqualTo("cell: 3");
  }

  @Test
  void commitHookRunsThoughNoHeapIsLeftToReleaseTheKey() throws Exception {
    assertThat(ChildJvm.run(folder, ReleaseFillsHeap.class, SMALL_HEAP))
        .isEqualTo("filled: true, hook: true, map: {1=2}");
  }

  static final class ReleaseFillsHeap {
    private static boolean isArmed;
    private static boolean hasFilled;
    private static boolean hasRunHook;

    private ReleaseFillsHeap() {}

    public static void main(String[] args) {
      TxTreeMap<Integer, Integer> map = new TxTreeMap<>(ReleaseFillsHeap::compare);
      TxInt cell = new TxInt(0);
      Heap.filling = null; // links it
      try {
        map.compute(
            1,
            (key, value) -> {
              cell.set(1);
              Stm.afterCommit(() -> hasRunHook = true);
              isArmed = true;
              return 1;
            });
      } catch (OutOfMemoryError allowed) {
        // What counts is that the commit has had its hook.
      }
      Heap.filling = null;
      Fixtures.start(() -> map.merge(1, 1, Integer::sum)).join();
      System.out.println("filled: " + hasFilled + ", hook: " + hasRunHook + ", map: " + map);
    }

    private static int compare(Integer one, Integer other) {
      int order = one.compareTo(other);
      if (isArmed
          && StackWalker.getInstance()
              .walk(frames -> frames.anyMatch(at -> at.getMethodName().equals("releaseKeys")))) {
        isArmed = false;
        hasFilled = true;
        Error unused = Heap.fill();
      }
      return order;
    }
  }

  static final class GrowthAtTheStackLimit {
    private static final int LENGTH = 1 << 14;
    private static Table<Integer, Integer> table;
    private static boolean hasMoved;

    private GrowthAtTheStackLimit() {}

    public static void main(String[] args) {
      new Table<>(new Object[LENGTH]).tryMoveUnlogged(); // links it
      for (int round = 0; round < 50; round++) {
        table = new Table<>(new Object[LENGTH]);
        hasMoved = false;
        moveOnTheWayUp();
        Fixtures.start(() -> assertThat(table.tryMoveUnlogged()).isTrue()).join();
      }
      System.out.println("grown");
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void moveOnTheWayUp() {
      try {
        moveOnTheWayUp();
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      hasMoved = hasMoved || table.tryMoveUnlogged();
    }
  }

  static final class FirstWriteFillsHeap {
    private FirstWriteFillsHeap() {}

    public static void main(String[] args) throws Exception {
      TxInt cell = new TxInt(0);
      try {
        Accesses.tryWrite(cell, 0, Accesses.stampOf(cell, 0), () -> Heap.fill() == null);
      } catch (OutOfMemoryError allowed) {
        // What counts is that the cell is free.
      }
      Heap.filling = null;
      Fixtures.start(() -> cell.add(3)).join();
      System.out.println("cell: " + cell.get());
    }
  }

  static final class TreeAtTheStackLimit {
    private static final int KEYS = 100;
    private static final TxTreeMap<Integer, Integer> MAP = new TxTreeMap<>();
    private static final boolean[] PRESENT = new boolean[KEYS];
    private static int changesLeft;
    private static int key;

    private TreeAtTheStackLimit() {}

    public static void main(String[] args) {
      MAP.put(0, 0); // links both
      MAP.remove(0);
      for (int round = 0; round < 500; round++) {
        changesLeft = 20;
        changeOnTheWayUp();
        TreeInvariants.check(MAP);
        List<Integer> expected = IntStream.range(0, KEYS).filter(i -> PRESENT[i]).boxed().toList();
        assertThat(MAP.keySet()).containsExactlyElementsOf(expected);
      }
      System.out.println("intact");
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void changeOnTheWayUp() {
      try {
        changeOnTheWayUp();
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      if (changesLeft > 0) {
        key = (31 * key + 7 + changesLeft) % KEYS;
        Integer unused = PRESENT[key] ? MAP.remove(key) : MAP.put(key, key);
        PRESENT[key] = !PRESENT[key];
        changesLeft--;
      }
    }
  }

  static final class BulkChangesAtTheStackLimit {
    private static Runnable pending;

    private BulkChangesAtTheStackLimit() {}

    public static void main(String[] args) {
      for (MapKind kind : MapKind.values()) {
        // These link each path: with no log, after an obstacle, and in a transaction.
        changeMap(kind, Runnable::run);
        changeMap(kind, change -> Stm.snapshot(() -> Fixtures.start(change).join()));
        changeMap(kind, change -> Stm.atomic(change::run));
        changeMap(
            kind,
            change -> {
              pending = change;
              changeOnTheWayUp();
            });
      }
      System.out.println("intact");
    }

    private static void changeMap(MapKind kind, Consumer<Runnable> runner) {
      Map<Integer, Integer> map = kind.empty();
      Map<Integer, Integer> model = new TreeMap<>();
      Random random = new Random(1);
      for (int round = 0; round < 6; round++) {
        Map<Integer, Integer> batch = new HashMap<>();
        random.ints(60, 0, 1_000).forEach(key -> batch.put(key, key));
        runner.accept(() -> map.putAll(batch));
        model.putAll(batch);
        if (map instanceof TxTreeMap<Integer, Integer> tree) {
          runner.accept(() -> map.replaceAll((key, value) -> value + 1));
          model.replaceAll((key, value) -> value + 1);
          TreeInvariants.check(tree);
        }
        assertThat(map).hasSameSizeAs(model).isEqualTo(model);
      }
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void changeOnTheWayUp() {
      try {
        changeOnTheWayUp();
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      if (pending != null) {
        pending.run();
        pending = null;
      }
    }
  }

  static final class FunctionFillsHeap {
    private FunctionFillsHeap() {}

    public static void main(String[] args) {
      TxInt cell = new TxInt(0);
      TxHashMap<Integer, Integer> map = new TxHashMap<>();
      Fixtures.rollBack(() -> Stm.irrevocable(() -> Stm.afterRollback(() -> {}))); // links it
      map.merge(0, 1, Integer::sum);
      AtomicBoolean rolledBack = new AtomicBoolean();
      Runnable hook = () -> rolledBack.set(true);
      try {
        map.compute(
            1,
            (key, value) -> {
              Stm.afterRollback(hook);
              Stm.irrevocable(() -> cell.set(2));
              throw Heap.fill();
            });
      } catch (OutOfMemoryError expected) {
        Heap.filling = null;
      }
      Fixtures.start(() -> cell.add(3)).join();
      System.out.println("rolled back: " + rolledBack + ", cell: " + cell.get());
    }
  }

  static final class LookUpWithNoHeap {
    private LookUpWithNoHeap() {}

    public static void main(String[] args) {
      TxIntArray words = new TxIntArray(7); // one more read has to grow the log
      TxInt cleared = new TxInt(0);
      TxHashMap<Integer, Integer> map = Fixtures.numbers(2);
      Integer unused = Stm.atomic(() -> map.get(1)); // links it
      Runnable clear =
          () -> {
            map.clear();
            cleared.set(1);
          };
      AtomicBoolean first = new AtomicBoolean(true);
      String seen =
          Stm.atomic(
              () -> {
                boolean isFirst = first.getAndSet(false);
                IntStream.range(0, words.length()).forEach(words::get);
                if (isFirst) {
                  lookUpWithNoHeap(map);
                }
                Integer value = map.get(1);
                if (isFirst) {
                  Fixtures.start(() -> Stm.atomic(clear::run)).join();
                }
                return "value: " + value + ", cleared: " + cleared.get();
              });
      System.out.println(seen);
    }

    private static void lookUpWithNoHeap(TxHashMap<Integer, Integer> map) {
      try {
        Error unused = Heap.fill();
        Integer unusedValue = map.get(1);
      } catch (OutOfMemoryError expected) {
        return;
      } finally {
        Heap.filling = null;
      }
      throw new AssertionError("the log did not have to grow");
    }
  }
}
