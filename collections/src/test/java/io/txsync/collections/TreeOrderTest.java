package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.stm.runtime.Internals;
import java.lang.ref.Reference;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What the tree map and set do with their comparator. */
class TreeOrderTest {
  private static final Comparator<String> ANY_CASE = String.CASE_INSENSITIVE_ORDER;

  @Test
  void callInWhichTheComparatorThrowsAtAnyPointChangesNothing() {
    AtomicInteger fuse = new AtomicInteger(-1);
    TxTreeMap<Integer, Integer> map =
        new TxTreeMap<>(
            (Integer one, Integer other) -> {
              if (fuse.getAndDecrement() == 0) {
                throw new ArithmeticException();
              }
              return one.compareTo(other);
            });
    map.putAll(MapKind.TREE.numbers(20));
    List<Runnable> calls =
        List.of(
            () -> map.putAll(Map.of(30, 0, 31, 0, -1, 0)),
            () -> map.keySet().removeAll(List.of(1, 7, 19)),
            () -> map.headMap(99).replaceAll((key, value) -> value + 1),
            () -> map.subMap(4, 9).clear(),
            () -> map.tailMap(10).pollFirstEntry());
    for (Runnable call : calls) {
      String before = map.toString();
      int failures = 0;
      for (fuse.set(0); fails(call); fuse.set(++failures)) {
        assertEquals(before, map.toString());
        TreeInvariants.check(map);
      }
      fuse.set(-1);
      assertThat(failures).isPositive();
      assertThat(map.toString()).isNotEqualTo(before);
    }
  }

  private static boolean fails(Runnable call) {
    try {
      call.run();
      return false;
    } catch (ArithmeticException expected) {
      return true;
    }
  }

  @Test
  void keyThatCannotBeComparedIsRefusedEvenWhenAlone() {
    TxTreeMap<Object, Integer> map = new TxTreeMap<>();
    Object key = new Object();
    assertThatThrownBy(() -> map.put(key, 1)).isInstanceOf(ClassCastException.class);
    assertThatThrownBy(() -> map.headMap(key)).isInstanceOf(ClassCastException.class);
    assertThatThrownBy(() -> new TxTreeSet<>(List.of(key))).isInstanceOf(ClassCastException.class);
    assertThat(map).isEmpty();
  }

  @Test
  void copyOfKeysThatTieKeepsTheFirstKeyAndTheLastValue() {
    Map<BigDecimal, Integer> source = new LinkedHashMap<>();
    source.put(new BigDecimal("1.0"), 1);
    source.put(new BigDecimal("1.00"), 2);
    assertThat(new TxTreeMap<>(source).toString()).isEqualTo("{1.0=2}");
  }

  @Test
  void clonesAndSnapshotsOfAMapKeepItsOrderAndNotItsLaterChanges() {
    TxTreeMap<String, Integer> map = new TxTreeMap<>(ANY_CASE);
    map.putAll(Map.of("a", 1, "B", 2));
    List<SortedMap<String, Integer>> copies =
        List.of(map.clone(), map.snapshot(), reserialize(map));
    map.remove("A");
    for (SortedMap<String, Integer> copy : copies) {
      assertSame(ANY_CASE, copy.comparator());
      assertEquals("{a=1, B=2}", copy.toString());
    }
  }

  @Test
  void clonesAndSnapshotsOfASetKeepItsOrderAndNotItsLaterChanges() {
    TxTreeSet<String> set = new TxTreeSet<>(ANY_CASE);
    set.addAll(List.of("a", "B"));
    List<SortedSet<String>> copies = List.of(set.clone(), set.snapshot(), reserialize(set));
    set.remove("A");
    for (SortedSet<String> copy : copies) {
      assertSame(ANY_CASE, copy.comparator());
      assertEquals("[a, B]", copy.toString());
    }
  }

  @Test
  void elementsOfAnotherSetThatTieCountOnceInEquals() {
    TxTreeSet<String> set = new TxTreeSet<>(ANY_CASE);
    set.addAll(List.of("a", "b"));
    assertFalse(set.equals(Set.of("a", "A")));
    assertFalse(set.equals(Set.of(1, 2)));
    assertTrue(set.equals(Set.of("a", "b")));
  }

  @Test
  void pollsRemoveTheVeryElementWhoseKeyWasChanged() {
    NavigableSet<AtomicInteger> set = new TxTreeSet<>(Comparator.comparingInt(AtomicInteger::get));
    List<AtomicInteger> elements = fill(set);
    elements.get(0).set(1_000);
    elements.get(19).set(-1_000);
    for (int i = 0; i < 10; i++) {
      assertSame(elements.get(i), set.pollFirst());
      assertSame(elements.get(19 - i), set.pollLast());
    }
    assertTrue(set.isEmpty());
  }

  @Test
  void iteratorRemovesTheVeryElementWhoseKeyWasChanged() {
    NavigableSet<AtomicInteger> set = new TxTreeSet<>(Comparator.comparingInt(AtomicInteger::get));
    List<AtomicInteger> elements = fill(set);
    for (Iterator<AtomicInteger> each = set.iterator(); each.hasNext(); ) {
      AtomicInteger element = each.next();
      if (element.get() % 3 == 1) {
        elements.remove(element);
        element.set(0);
        each.remove();
      }
    }
    assertEquals(elements, new ArrayList<>(set));
    assertEquals(elements.size(), set.size());
  }

  /** A thread reuses the editor of its last change, which the outer put is still using. */
  @Test
  void comparatorMayChangeAnotherTreeDuringAPut() {
    TxTreeMap<Integer, Integer> log = new TxTreeMap<>();
    AtomicBoolean logging = new AtomicBoolean(true);
    TxTreeMap<Integer, Integer> map =
        new TxTreeMap<>(
            (Integer one, Integer other) -> {
              if (logging.get()) {
                log.put(log.size(), one);
                log.remove(-1); // changes nothing, and so leaves a valid stamp in its editor
              }
              return one.compareTo(other);
            });
    Object descriptor = Internals.descriptorOfThisThread(); // which keeps the editor

    try {
      for (int i = 0; i < 50; i++) {
        assertThat(map.put(37 * i % 50, 37 * i % 50)).isNull();
      }
    } finally {
      Reference.reachabilityFence(descriptor);
    }

    logging.set(false);
    TreeInvariants.check(map);
    TreeInvariants.check(log);
    assertThat(map).isEqualTo(MapKind.TREE.numbers(50));
    assertThat(log.lastKey()).isGreaterThan(50).isEqualTo(log.size() - 1);
  }

  private static List<AtomicInteger> fill(NavigableSet<AtomicInteger> set) {
    for (int i = 0; i < 20; i++) {
      set.add(new AtomicInteger(i));
    }
    return new ArrayList<>(set);
  }
}
