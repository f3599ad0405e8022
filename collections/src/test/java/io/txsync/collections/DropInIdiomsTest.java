package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What programs rely on in the JDK's classes, although no interface promises it. */
class DropInIdiomsTest {
  /** Equal by one field, and ordered by the other. */
  private record Job(int id, int priority) implements Comparable<Job> {
    @Override
    public boolean equals(Object other) {
      return other instanceof Job job && id == job.id;
    }

    @Override
    public int hashCode() {
      return id;
    }

    @Override
    public int compareTo(Job other) {
      return Integer.compare(priority, other.priority);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void crowdedBucketFindsKeysWhoseOrderDisagreesWithEquals(boolean ours) {
    Map<Job, Integer> map = ours ? new TxHashMap<>() : new ConcurrentHashMap<>();
    IntStream.range(0, 10).forEach(i -> map.put(new Job(i * 64, 1), i));
    for (int i = 0; i < 10; i++) {
      assertThat(map.put(new Job(i * 64, 2), -1)).isEqualTo(i);
    }
    IntStream.range(0, 10).forEach(i -> map.remove(new Job(i * 64, 3)));
    assertThat(map).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void loopThatAddsJustAheadOfItselfEnds(boolean ours) {
    NavigableSet<String> names = ours ? new TxTreeSet<>() : new ConcurrentSkipListSet<>();
    names.addAll(List.of("a", "b", "c"));
    List<String> seen = new ArrayList<>();
    for (Iterator<String> each = names.iterator(); each.hasNext() && seen.size() < 10; ) {
      String name = each.next();
      seen.add(name);
      names.add(name + ".bak");
    }
    assertThat(seen).containsExactly("a", "b", "c");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void elementMayBeChangedOnceTheIteratorHasRemovedIt(boolean ours) {
    Comparator<AtomicInteger> byDueTime = Comparator.comparingInt(AtomicInteger::get);
    NavigableSet<AtomicInteger> timers =
        ours ? new TxTreeSet<>(byDueTime) : new ConcurrentSkipListSet<>(byDueTime);
    IntStream.range(0, 10).mapToObj(AtomicInteger::new).forEach(timers::add);
    for (Iterator<AtomicInteger> each = timers.iterator(); each.hasNext(); ) {
      AtomicInteger timer = each.next();
      each.remove();
      timer.addAndGet(100);
    }
    assertThat(timers).isEmpty();
  }
}
