package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.testing.Load;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A deque under constant use by several threads. */
class TxDequeConcurrencyTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 16, Integer.MAX_VALUE})
  void nothingIsLostOrRepeatedAmidTimeoutsAndInterrupts(int capacity) throws Exception {
    int each = 2_000;
    TxDeque<Integer> deque = new TxDeque<>(capacity);
    AtomicIntegerArray received = new AtomicIntegerArray(2 * each);
    List<BackgroundCall<?>> workers = new ArrayList<>();
    for (DequeEnd end : DequeEnd.values()) {
      int base = end == DequeEnd.FIRST ? 0 : each;
      workers.add(
          succeeding(
              each,
              i ->
                  i % 2 == 0
                      ? end.offer(deque, base + i, 20, MICROSECONDS)
                      : end.put(deque, base + i) != null));
      workers.add(
          succeeding(
              each,
              i -> {
                Integer element = i % 2 == 0 ? end.poll(deque, 20, MICROSECONDS) : end.take(deque);
                return element != null && received.incrementAndGet(element) > 0;
              }));
    }
    // Interrupts stop half-way, since they would also rescue a waiter that had missed its wake-up.
    Random random = new Random(capacity);
    BackgroundCall.until(
        () -> {
          workers.get(random.nextInt(workers.size())).thread.interrupt();
          return IntStream.range(0, 2 * each).map(received::get).sum() >= each;
        });
    for (BackgroundCall<?> worker : workers) {
      worker.result();
    }
    assertThat(IntStream.range(0, 2 * each).filter(i -> received.get(i) != 1)).isEmpty();
    assertThat(deque.size()).isZero();
  }

  @Test
  void scansFinishAndSeeOneInstantUnderConstantWrites() {
    int size = 2_000;
    TxDeque<Integer> deque = DequeEnd.FIRST.fill(new TxDeque<Integer>(), size);
    List<Supplier<List<Integer>>> scans =
        List.of(
            deque::snapshot,
            () -> List.of(deque.toArray(new Integer[0])),
            () -> reserialize(deque).snapshot(),
            () -> {
              List<Integer> seen = new ArrayList<>();
              deque.forEach(seen::add);
              return seen;
            });
    Fixtures.whileRepeating(
        () -> Stm.atomic(() -> deque.add(deque.remove() + size)),
        () -> {
          for (int round = 0; round < Load.of(10) * scans.size(); round++) {
            List<Integer> seen = scans.get(round % scans.size()).get();
            int first = seen.get(0);
            assertThat(seen).isEqualTo(IntStream.range(first, first + size).boxed().toList());
            assertThat(deque.removeIf(element -> element < 0)).isFalse();
            assertThat(deque.contains(-1)).isFalse();
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void iteratorYieldsEachStableElementOnceAndNothingTwice(DequeEnd end) {
    for (int round = 0; round < Load.of(40); round++) {
      TxDeque<Integer> deque = end.fill(new TxDeque<Integer>(), 300);
      List<Integer> stable = IntStream.range(100, 200).filter(i -> i % 5 == 0).boxed().toList();
      List<Integer> doomed = new ArrayList<>(deque);
      doomed.removeAll(stable);
      Collections.shuffle(doomed, new Random(round));
      CompletableFuture<Void> remover = Fixtures.start(() -> doomed.forEach(deque::remove));
      do {
        List<Integer> seen = new ArrayList<>();
        end.iterator(deque).forEachRemaining(seen::add);
        assertThat(seen).isSorted().doesNotHaveDuplicates().containsAll(stable);
      } while (!remover.isDone());
      remover.join();
    }
  }

  private interface Attempt {
    boolean succeeds(int index) throws InterruptedException;
  }

  /** Starts a thread that repeats an attempt until it has succeeded for each index. */
  private static BackgroundCall<Integer> succeeding(int count, Attempt attempt) {
    return new BackgroundCall<>(
        () -> {
          int done = 0;
          while (done < count) {
            try {
              done += attempt.succeeds(done) ? 1 : 0;
            } catch (InterruptedException expected) {
              // The call has had no effect, so it is made again.
            }
          }
          return done;
        });
  }
}
