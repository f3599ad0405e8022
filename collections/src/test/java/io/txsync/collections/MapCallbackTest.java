package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.collect.ForwardingCollection;
import com.google.common.collect.ForwardingMap;
import io.txsync.stm.Stm;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How often, and where, both maps run the caller's code. */
class MapCallbackTest {
  @ParameterizedTest
  @EnumSource
  void computeMayRecurseWhileTheMapGrows(MapKind kind) throws Exception {
    Map<Integer, Long> memo = kind.empty();
    // On a stack of its own, so that the depth does not depend on the test runner's frames.
    assertThat(Worker.call(() -> fibonacci(memo, 80)).join()).isEqualTo(23_416_728_348_467_685L);
    assertThat(memo).hasSize(81);
  }

  private static long fibonacci(Map<Integer, Long> memo, int n) {
    return memo.computeIfAbsent(
        n, k -> k < 2 ? k : fibonacci(memo, k - 1) + fibonacci(memo, k - 2));
  }

  @ParameterizedTest
  @EnumSource
  void resultOfComputeOverridesTheFunctionsOwnWrite(MapKind kind) {
    Map<Integer, Integer> map = kind.empty();
    assertThat(map.compute(1, (key, value) -> map.put(key, 5))).isNull();
    assertThat(map).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void repeatedFunctionAffectsAnotherMapOnce(MapKind kind) {
    Map<String, Integer> map = kind.empty();
    Map<String, Integer> loads = kind.other().empty();
    Runnable conflict = Fixtures.oneConflict();
    AtomicInteger runs = new AtomicInteger();
    map.computeIfAbsent(
        "key",
        key -> {
          runs.incrementAndGet();
          loads.merge(key, 1, Integer::sum);
          conflict.run();
          return 7;
        });
    assertThat(runs).hasValue(2);
    assertThat(loads).containsExactly(Map.entry("key", 1));
    assertThat(map).containsExactly(Map.entry("key", 7));
  }

  @ParameterizedTest
  @EnumSource
  void forEachRunsOnceForEachEntryOfASnapshotOutsideAnyTransaction(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(3);
    List<Integer> seen = new ArrayList<>();
    map.forEach(
        (key, value) -> {
          assertThat(Stm.inTransaction()).isFalse();
          map.clear();
          seen.add(key);
        });
    assertThat(seen).containsExactlyInAnyOrder(0, 1, 2);
  }

  @ParameterizedTest
  @EnumSource
  void retryDoesNotReadTheCallersCollectionAgain(MapKind kind) {
    class Key implements Comparable<Key> {
      Runnable onUse = () -> {};

      @Override
      public int compareTo(Key other) {
        onUse.run();
        return 0;
      }

      @Override
      public int hashCode() {
        onUse.run();
        return 0;
      }

      @Override
      public boolean equals(Object other) {
        return this == other;
      }
    }
    Key key = new Key();
    AtomicInteger reads = new AtomicInteger();
    Map<Key, Integer> map = kind.empty();

    key.onUse = Fixtures.oneConflict();
    map.putAll(
        new ForwardingMap<Key, Integer>() {
          @Override
          protected Map<Key, Integer> delegate() {
            if (Stm.inTransaction()) {
              reads.incrementAndGet();
            }
            return Collections.singletonMap(key, 1);
          }
        });
    assertThat(map).hasSize(1);

    key.onUse = Fixtures.oneConflict();
    map.keySet()
        .removeAll(
            new ForwardingCollection<Key>() {
              final List<Key> remaining = new ArrayList<>(List.of(key));

              @Override
              protected Collection<Key> delegate() {
                List<Key> drained = List.copyOf(remaining);
                remaining.clear();
                return drained;
              }
            });
    assertThat(map).isEmpty();
    assertThat(reads).hasValue(0);
  }

  @ParameterizedTest
  @EnumSource
  void setsIterateAnOrdinaryArgumentOnceThoughTheyRunAgain(MapKind kind) {
    Set<Tripwire> set = kind.setOf(List.of());
    List<Function<Collection<Tripwire>, Boolean>> calls =
        List.of(set::addAll, set::containsAll, set::removeAll);
    for (Function<Collection<Tripwire>, Boolean> call : calls) {
      AtomicInteger iterations = new AtomicInteger();
      List<Tripwire> elements = List.of(new Tripwire(Fixtures.oneConflict()));
      assertTrue(
          call.apply(
              new ForwardingCollection<>() {
                @Override
                protected Collection<Tripwire> delegate() {
                  iterations.incrementAndGet();
                  return elements;
                }
              }));
      assertThat(iterations).hasValue(1);
    }
  }

  /** All are equal, and looking one up runs its action. */
  private record Tripwire(Runnable action) implements Comparable<Tripwire> {
    @Override
    public int compareTo(Tripwire other) {
      action.run();
      return 0;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Tripwire;
    }

    @Override
    public int hashCode() {
      action.run();
      return 0;
    }
  }
}
