package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.txsync.testing.Footprint;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Iterators across changes, from each end of the JDK's deque and of ours. */
@ParameterizedClass
@CsvSource({"JDK, FIRST", "JDK, LAST", "TX, FIRST", "TX, LAST"})
class DequeIteratorContractTest {
  private final DequeEnd end;
  private final BlockingDeque<Integer> deque;

  DequeIteratorContractTest(DequeKind kind, DequeEnd end) {
    this.end = end;
    this.deque = end.fill(kind.<Integer>create(100), 6);
  }

  @Test
  void iteratorKeepsThePromiseOfHasNext() {
    Iterator<Integer> iterator = end.iterator(deque);
    assertThat(iterator.hasNext()).isTrue();
    deque.clear();
    assertThat(iterator).toIterable().containsExactly(0);
  }

  @Test
  void iteratorThatIsOvertakenGoesOnWithWhatIsLeft() {
    Iterator<Integer> iterator = end.iterator(deque);
    assertThat(iterator.hasNext()).isTrue();
    for (int i = 0; i < 4; i++) {
      end.poll(deque);
    }
    assertThat(iterator).toIterable().containsExactly(0, 4, 5);
  }

  @Test
  void iteratorAmongRemovedElementsDoesNotGoBack() {
    Iterator<Integer> iterator = end.iterator(deque);
    iterator.next();
    assertThat(iterator.hasNext()).isTrue();
    List.of(1, 2, 3).forEach(deque::remove);
    assertThat(iterator).toIterable().containsExactly(1, 4, 5);
  }

  @Test
  void removeOfAnElementThatHasGoneSparesItsEquals() {
    Iterator<Integer> iterator = end.iterator(deque);
    iterator.next();
    end.offer(deque, end.poll(deque));
    iterator.remove();
    assertThat(deque).hasSize(6).contains(0);
    assertThatIllegalStateException().isThrownBy(iterator::remove);
  }

  @Test
  void elementThatIsMovedBehindTheIteratorIsNotMetAgain() {
    Iterator<Integer> iterator = end.iterator(deque);
    for (int i = 0; i < 6; i++) {
      assertThat(iterator.next()).isEqualTo(i);
      iterator.remove();
      end.offer(deque, i);
    }
    assertThat(iterator).isExhausted();
  }

  @Test
  void streamSeesWhatWasAddedBeforeItRan() {
    deque.clear();
    Stream<Integer> stream = deque.stream();
    end.offer(deque, 7);
    assertThat(stream.toList()).containsExactly(7);
  }

  @Test
  void idleIteratorRetainsNoChainOfRemovedNodes() {
    Iterator<Integer> iterator = end.iterator(deque);
    iterator.next();
    long before = Footprint.bytesReachableFrom(iterator);
    for (int i = 0; i < 1_000; i++) {
      end.opposite().offer(deque, end.poll(deque));
    }
    assertThat(Footprint.bytesReachableFrom(iterator)).isLessThan(before + 320);
  }
}
