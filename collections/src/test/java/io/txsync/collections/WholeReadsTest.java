package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.txsync.stm.TxInt;
import io.txsync.testing.DefaultEngineOnly;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What it takes to read all of a view. */
class WholeReadsTest {
  private static final int SIZE = 50_000;

  /** A log takes well over this for each word, and a new thread has none to use again. */
  private static final int BYTES_FOR_ONE_REFERENCE = 9;

  @Test
  @DefaultEngineOnly
  void wholeReadsKeepNoLog() throws Exception {
    Map<Integer, Integer> map = MapKind.HASH.numbers(SIZE);
    Set<Integer> keys = map.keySet();
    Set<Integer> copy = new TxHashSet<>(keys);
    Map<String, Supplier<Object>> reads =
        Map.of(
            "toArray", keys::toArray,
            "hashCode", keys::hashCode,
            "contains", () -> map.values().contains(-1),
            "containsAll", () -> keys.containsAll(copy),
            "equals", () -> keys.equals(copy));
    for (Map.Entry<String, Supplier<Object>> read : reads.entrySet()) {
      bytesAllocatedInANewThread(read.getValue()); // loads the classes
      assertThat(bytesAllocatedInANewThread(read.getValue()))
          .as(read.getKey())
          .isLessThan((long) SIZE * BYTES_FOR_ONE_REFERENCE);
    }
  }

  @Test
  void comparatorMayWriteCellsDuringALargeComparison() {
    TxInt comparisons = new TxInt(0);
    Set<Integer> set =
        new TxTreeSet<>(
            (Integer one, Integer other) -> {
              comparisons.set(1);
              return one.compareTo(other);
            });
    IntStream.range(0, 300).forEach(set::add);
    assertThat(set.containsAll(new TreeSet<>(set))).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void removeIfOnALargeMapKeepsWhatItsFilterPuts(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(2_000);
    map.keySet().removeIf(key -> map.put(-1 - key, key) == null && key % 2 == 0);
    assertThat(map).hasSize(3_000).containsKeys(-2_000, -1, 1).doesNotContainKeys(0, 1_998);
  }

  private static long bytesAllocatedInANewThread(Supplier<Object> read) throws Exception {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    FutureTask<Long> task =
        new FutureTask<>(
            () -> {
              long before = threads.getCurrentThreadAllocatedBytes();
              Objects.requireNonNull(read.get());
              return threads.getCurrentThreadAllocatedBytes() - before;
            });
    new Thread(task).start();
    return task.get();
  }
}
