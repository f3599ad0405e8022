package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Footprint;
import io.txsync.testing.Load;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded histories against {@link LinkedBlockingDeque}, and the size of both in memory. */
class TxDequeModelTest {
  private interface Call extends Function<BlockingDeque<Integer>, Object> {}

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, Integer.MAX_VALUE})
  void everyHistoryMatchesTheJdkDeque(int capacity) {
    for (int seed = 0; seed < Load.of(10); seed++) {
      Random random = new Random(seed);
      BlockingDeque<Integer> model = new LinkedBlockingDeque<>(capacity);
      TxDeque<Integer> deque = new TxDeque<>(capacity);
      for (int step = 0; step < 300; step++) {
        String where = "seed " + seed + ", step " + step;
        List<Call> calls = Stream.generate(() -> randomCall(random)).limit(3).toList();
        switch (random.nextInt(4)) {
          case 0 -> Fixtures.rollBack(() -> run(calls, deque));
          case 1 ->
              assertThat(Stm.atomic(() -> run(calls, deque)))
                  .as(where)
                  .isEqualTo(run(calls, model));
          default -> assertThat(run(calls, deque)).as(where).isEqualTo(run(calls, model));
        }
        assertThat(state(deque)).as(where).isEqualTo(state(model));
      }
    }
  }

  @Test
  @DefaultEngineOnly
  void elementTakesAtMostHalfAsMuchMemoryAgainAsInTheJdkDeque() {
    List<String> oneElementManyTimes = Collections.nCopies(2_000, "");
    Deque<String> deque = new TxDeque<>();
    deque.addAll(oneElementManyTimes);
    long ours = Footprint.bytesReachableFrom(deque);
    long theirs = Footprint.bytesReachableFrom(new LinkedBlockingDeque<>(oneElementManyTimes));
    assertThat(ours).isLessThanOrEqualTo(theirs * 3 / 2);
  }

  private static Call randomCall(Random random) {
    DequeEnd end = random.nextBoolean() ? DequeEnd.FIRST : DequeEnd.LAST;
    Integer element = random.nextInt(12);
    int bits = random.ints(2).reduce(-1, (left, right) -> left & right); // a quarter are set
    return switch (random.nextInt(40)) {
      case 0, 1, 2, 3, 4 -> end::poll;
      case 5 -> end::peek;
      case 6 -> deque -> deque.contains(element);
      case 7 -> deque -> deque.removeFirstOccurrence(element);
      case 8 -> deque -> deque.removeLastOccurrence(element);
      case 9 -> deque -> deque.removeIf(each -> (bits >> each & 1) != 0);
      case 10 -> deque -> deque.removeAll(List.of(element, element + 1));
      case 11 -> deque -> deque.retainAll(IntStream.range(element / 4, 12).boxed().toList());
      case 12 -> deque -> deque.remainingCapacity() > 1 && deque.addAll(List.of(element, 0));
      case 13, 14 -> deque -> walk(end.iterator(deque), bits);
      case 15 ->
          deque -> {
            List<Integer> drained = new ArrayList<>();
            return List.of(deque.drainTo(drained, element - 2), drained);
          };
      default -> deque -> end.offer(deque, element);
    };
  }

  /** Removes the elements at the positions whose bits are set. */
  private static List<Integer> walk(Iterator<Integer> iterator, int bits) {
    List<Integer> seen = new ArrayList<>();
    while (iterator.hasNext()) {
      seen.add(iterator.next());
      if ((bits >> seen.size() & 1) != 0) {
        iterator.remove();
      }
    }
    return seen;
  }

  private static List<Object> run(List<Call> calls, BlockingDeque<Integer> deque) {
    return calls.stream().map(call -> call.apply(deque)).toList();
  }

  private static List<Object> state(BlockingDeque<Integer> deque) {
    return List.of(
        deque.toString(),
        walk(deque.descendingIterator(), 0),
        deque.size(),
        deque.isEmpty(),
        deque.remainingCapacity());
  }
}
