package io.txsync.collections;

import static io.txsync.collections.Fixtures.rollBack;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Composition and rollback of both maps and both sets. */
class MapTransactionTest {
  @ParameterizedTest
  @EnumSource
  void scoutSeesItsOwnWritesAndChangesNothing(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(10);
    Stm.atomic(map::size); // a lagging clock catches up, or it would end the scout
    List<Integer> sizes = new ArrayList<>();
    Scouting.run(
        () -> {
          for (int i = 0; i < 40; i++) {
            map.put(i, -1);
          }
          sizes.add(map.size());
          map.clear();
          return sizes.add(map.size());
        });
    assertThat(sizes).containsExactly(40, 0);
    assertThat(map).isEqualTo(kind.numbers(10));
  }

  @ParameterizedTest
  @EnumSource
  void bulkCallThatThrowsChangesNothing(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(10);
    Map<Integer, Integer> source = new LinkedHashMap<>(Map.of(20, 20));
    source.put(21, null);
    assertThatNullPointerException().isThrownBy(() -> map.putAll(source));
    assertThatNullPointerException()
        .isThrownBy(() -> map.replaceAll((key, value) -> key == 5 ? null : -1));
    assertThat(map).isEqualTo(kind.numbers(10));
  }

  @ParameterizedTest
  @EnumSource
  void copyMadeInARolledBackTransactionKeepsItsEntries(MapKind kind) {
    List<Map<Integer, Integer>> escaped = new ArrayList<>();
    Fixtures.rollBack(() -> escaped.add(kind.copyOf(Map.of(1, 2))));
    assertThat(escaped).containsExactly(Map.of(1, 2));
  }

  @ParameterizedTest
  @EnumSource
  void setMadeInARolledBackTransactionKeepsItsElements(MapKind kind) {
    List<Set<Integer>> escaped = new ArrayList<>();
    rollBack(() -> escaped.add(kind.setOf(List.of(2, 1, 2))));
    assertThat(escaped.get(0)).containsExactlyInAnyOrder(1, 2).hasSize(2);
  }

  @ParameterizedTest
  @EnumSource
  void bulkCallOnASetThatThrowsChangesNothing(MapKind kind) {
    Set<Integer> set = kind.setOf(List.of(1, 2, 3));
    assertThatNullPointerException().isThrownBy(() -> set.addAll(Arrays.asList(4, null)));
    assertThatThrownBy(() -> set.removeIf(element -> 6 / (3 - element) > 0))
        .isInstanceOf(ArithmeticException.class);
    assertThat(set).containsExactlyInAnyOrder(1, 2, 3);
  }

  @Test
  void putAllWithOneKeyOutOfRangeChangesNothing() {
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> map.headMap(5).putAll(MapKind.TREE.numbers(6)));
    assertThat(map).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void changesToSeveralCollectionsAppearTogetherOrNotAtAll(MapKind kind) {
    Map<Integer, Integer> source = kind.numbers(3);
    Map<Integer, Integer> target = kind.other().empty();
    Set<Integer> moved = kind.setOf(List.of());
    Supplier<String> state = () -> source + " " + target + " " + moved;
    Runnable move =
        () -> {
          target.putAll(source);
          moved.addAll(source.keySet());
          source.keySet().removeAll(moved);
        };
    String before = state.get();
    rollBack(move);
    assertEquals(before, state.get());
    Stm.atomic(
        () -> {
          move.run();
          Fixtures.start(() -> assertEquals(before, state.get())).join();
        });
    assertEquals("{} {0=0, 1=1, 2=2} [0, 1, 2]", state.get());
  }

  @ParameterizedTest
  @EnumSource
  void innerBlockThatThrowsUndoesOnlyItsOwnChanges(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(2);
    Stm.atomic(
        () -> {
          map.put(2, 2);
          rollBack(
              () -> {
                map.clear();
                map.putAll(kind.numbers(50));
              });
          map.put(3, 3);
        });
    assertThat(map).isEqualTo(kind.numbers(4)).hasSize(4);
  }

  @ParameterizedTest
  @EnumSource
  void setMayBeTheArgumentOfItsOwnBulkCalls(MapKind kind) {
    Set<Integer> set = kind.setOf(kind.numbers(100).keySet());
    List<Function<Collection<Integer>, Boolean>> calls =
        List.of(set::addAll, set::retainAll, set::containsAll, set::removeAll);
    assertThat(calls).map(call -> call.apply(set)).containsExactly(false, false, true, true);
    assertThat(set).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void snapshotsAreUnmodifiableAndDoNotFollowTheOriginal(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(2);
    Set<Integer> set = kind.setOf(map.keySet());
    Map<Integer, Integer> entries = kind.snapshot(map);
    Set<Integer> elements = kind.snapshot(set);
    map.clear();
    set.clear();
    assertThatThrownBy(entries::clear).isInstanceOf(UnsupportedOperationException.class);
    assertThatThrownBy(elements::clear).isInstanceOf(UnsupportedOperationException.class);
    assertEquals(Map.of(0, 0, 1, 1), entries);
    assertEquals(Set.of(0, 1), elements);
  }
}
