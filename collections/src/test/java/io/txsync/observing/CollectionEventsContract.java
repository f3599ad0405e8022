package io.txsync.observing;

import static io.txsync.testing.Recordings.interference;
import static io.txsync.testing.Recordings.line;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.collections.TxDeque;
import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxHashSet;
import io.txsync.collections.TxTreeMap;
import io.txsync.collections.TxTreeSet;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.Recordings;
import io.txsync.testing.Task;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import jdk.jfr.consumer.RecordedEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a flight recording says of conflicts inside collections. */
@Timeout(60)
public abstract class CollectionEventsContract {
  private static final List<Integer> KEYS = IntStream.range(0, 50).boxed().toList();

  private final Map<Integer, Integer> innocent = new TxHashMap<>(Map.of(7, 7));
  private final TxInt result = new TxInt(0);

  /** For each staged conflict, the line that reads the collection. */
  private final List<String> lines = new ArrayList<>();

  @Test
  void conflictInsideAnyCollectionNamesTheUsersLineThatReadIt() throws Exception {
    Map<Integer, Integer> entries = Map.of(3, 3, 7, 7, 9, 9);
    List<Map<Integer, Integer>> maps = List.of(new TxHashMap<>(entries), new TxTreeMap<>(entries));
    List<Collection<Integer>> others =
        List.of(new TxHashSet<>(KEYS), new TxTreeSet<>(KEYS), new TxDeque<>(KEYS));
    Task work =
        () -> {
          for (Map<Integer, Integer> map : maps) {
            lines.add(line(1));
            lose(() -> assertThat(map.get(7)).isPositive(), () -> map.put(7, 8));
          }
          for (Collection<Integer> other : others) {
            lines.add(line(1));
            lose(() -> assertThat(other.contains(7)).isIn(true, false), () -> other.remove(7));
          }
        };
    List<RecordedEvent> events = Recordings.of("txsync.Conflict", work);
    assertThat(events)
        .extracting(event -> event.getString("access").replaceAll(".*\\(", "("))
        .containsExactlyInAnyOrderElementsOf(lines);
    assertThat(events)
        .allMatch(event -> event.getString("site").contains("Contract.lose("))
        .allMatch(event -> event.getString("operation").matches("\\w+\\.(get|contains)"))
        .anyMatch(event -> event.getString("operation").equals("TxDeque.contains"));
  }

  private void lose(Task read, Task change) throws Exception {
    Task interfere = interference(1, change);
    Stm.atomic(
        () -> {
          int value = innocent.get(7);
          read.run();
          interfere.run();
          result.set(value);
        });
  }
}
