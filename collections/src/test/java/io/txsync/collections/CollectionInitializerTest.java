package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.Initializer;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A static initializer that first runs in a doomed attempt can use the collections. */
final class CollectionInitializerTest {
  @ParameterizedTest
  @EnumSource
  void conflictInACollectionCallDoesNotUnwindIt(MapKind kind) throws Exception {
    for (Function<Map<Integer, Integer>, Object> call :
        List.<Function<Map<Integer, Integer>, Object>>of(
            map -> map.get(1),
            map -> map.put(1, 8),
            map -> map.remove(1),
            map -> map.computeIfAbsent(1, key -> 8),
            map -> map.merge(1, 0, Integer::sum),
            map -> map.size() + 6,
            map -> map.values().iterator().next(),
            map -> kind.snapshot(map).get(1))) {
      Map<Integer, Integer> map = kind.empty();

      assertThat(initializeInDoomedAttempt(() -> map.put(1, 7), () -> call.apply(map)))
          .isEqualTo(7);
    }
  }

  @Test
  void conflictInADequeCallDoesNotUnwindIt() throws Exception {
    for (Function<Deque<Integer>, Object> call :
        List.<Function<Deque<Integer>, Object>>of(
            Deque::peek,
            Deque::poll,
            deque -> deque.iterator().next(),
            deque -> deque.isEmpty() ? 0 : 7,
            deque -> deque.add(8) ? deque.peek() : 0)) {
      Deque<Integer> deque = new TxDeque<>();

      assertThat(initializeInDoomedAttempt(() -> deque.add(7), () -> call.apply(deque)))
          .isEqualTo(7);
    }
  }

  /** Returns what {@code call} did, in an initializer that ran just after {@code change}. */
  private static Object initializeInDoomedAttempt(Runnable change, Supplier<Object> call)
      throws Exception {
    TxInt changes = new TxInt(0);
    List<Object> results = new ArrayList<>();
    Runnable use = Initializer.ofNewClass(() -> results.add(call.get()));
    Runnable interfere =
        () -> {
          changes.add(1);
          change.run();
        };

    Stm.atomic(
        () -> {
          if (changes.get() == 0 && results.isEmpty()) {
            Worker.run(() -> Stm.atomic(interfere::run)).join();
          }
          use.run();
        });

    assertThat(results).hasSize(1);
    return results.get(0);
  }
}
