package io.txsync.collections;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingDeque;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@link BlockingDeque} adds to a queue, at each end of the JDK's deque and of ours. */
@ParameterizedClass
@CsvSource({"JDK, FIRST", "JDK, LAST", "TX, FIRST", "TX, LAST"})
class BlockingDequeContractTest {
  private final DequeKind kind;
  private final DequeEnd end;
  private final BlockingDeque<Integer> empty;
  private final BlockingDeque<Integer> full;

  BlockingDequeContractTest(DequeKind kind, DequeEnd end) {
    this.kind = kind;
    this.end = end;
    this.empty = kind.create(2);
    this.full = end.fill(kind.<Integer>create(2), 2);
  }

  @Test
  void callsThatNeedNotWaitWorkAtTheirOwnEnd() throws Exception {
    assertThat(end.take(full)).isEqualTo(0);
    end.put(full, 7);
    assertThat(end.poll(full, 0, SECONDS)).isEqualTo(7);
    assertThat(end.offer(full, 8, -1, SECONDS)).isTrue();
    assertThat(end.iterator(full)).toIterable().containsExactly(8, 1);
  }

  @Test
  void takeWaitsForAnElementFromEitherEnd() throws Exception {
    for (DequeEnd source : DequeEnd.values()) {
      var taker = BackgroundCall.blocked(() -> end.take(empty));
      source.put(empty, 7);
      assertThat(taker.result()).isEqualTo(7);
      assertThat(empty).isEmpty();
    }
  }

  @Test
  void putWaitsForRoomHoweverItIsMade() throws Exception {
    List<Runnable> removals =
        List.of(
            full::pollFirst,
            full::pollLast,
            () -> full.remove(full.getLast()),
            () -> full.removeIf(element -> true),
            () -> full.drainTo(new ArrayList<>(), 1),
            full::clear,
            () -> {
              Iterator<Integer> iterator = full.iterator();
              iterator.next();
              iterator.remove();
            });
    for (Runnable removal : removals) {
      full.clear();
      end.fill(full, 2);
      var putter = BackgroundCall.blocked(() -> end.put(full, 7));
      removal.run();
      putter.result();
      assertThat(end.peek(full)).isEqualTo(7);
    }
  }

  @Test
  void queueCallsWaitToAddLastAndToRemoveFirst() throws Exception {
    BlockingDeque<Integer> deque = kind.copyOf(List.of(1));
    deque.put(2);
    assertThat(deque.offer(3, 1, DAYS)).isTrue();
    assertThat(List.of(deque.take(), deque.poll(1, DAYS), deque.take())).containsExactly(1, 2, 3);
    BackgroundCall.blocked(deque::take).assertEndsOnInterrupt();
    BackgroundCall.blocked(() -> deque.poll(1, DAYS)).assertEndsOnInterrupt();
    BackgroundCall.blocked(() -> full.offer(7, 1, DAYS)).assertEndsOnInterrupt();
    BackgroundCall.blocked(
            () -> {
              full.put(7);
              return null;
            })
        .assertEndsOnInterrupt();
  }

  @Test
  void hugeTimeoutsDoNotOverflow() throws Exception {
    for (long nanos : new long[] {Long.MAX_VALUE, Long.MAX_VALUE - 1, Long.MAX_VALUE / 2 + 1}) {
      var taker = BackgroundCall.blocked(() -> end.poll(empty, nanos, NANOSECONDS));
      empty.add(7);
      assertThat(taker.result()).isEqualTo(7);
      var putter = BackgroundCall.blocked(() -> end.offer(full, 7, nanos, DAYS));
      full.remove();
      assertThat(putter.result()).isTrue();
    }
  }

  @Test
  void timeoutsThatAreNotPositiveGiveUp() throws Exception {
    for (long timeout : new long[] {0, -1, Long.MIN_VALUE}) {
      assertThat(end.poll(empty, timeout, NANOSECONDS)).isNull();
      assertThat(end.offer(full, 7, timeout, DAYS)).isFalse();
    }
  }

  @Test
  void timedCallsGiveUpNoSoonerThanAsked() throws Exception {
    long start = System.nanoTime();
    assertThat(end.poll(empty, 10, MILLISECONDS)).isNull();
    assertThat(end.offer(full, 7, 10, MILLISECONDS)).isFalse();
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(20));
    assertThat(full).containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void interruptEndsEachWaitAndChangesNothing() {
    for (Callable<?> call : callsThatWait()) {
      BackgroundCall.blocked(call).assertEndsOnInterrupt();
    }
    assertThat(empty).isEmpty();
    assertThat(full).containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void pendingInterruptPreventsEachWait() {
    callsThatWait().forEach(BlockingDequeContractTest::assertConsumesPendingInterrupt);
  }

  @Test
  void pendingInterruptStopsATimedCallThatNeedNotWait() {
    assertConsumesPendingInterrupt(() -> end.poll(full, 1, DAYS));
    assertConsumesPendingInterrupt(() -> end.offer(empty, 7, 0, DAYS));
    assertThat(full).hasSize(2);
    assertThat(empty).isEmpty();
  }

  @Test
  void fullDequeRefusesAndEmptyDequeHasNothing() {
    assertThat(full.remainingCapacity()).isZero();
    assertThat(empty.remainingCapacity()).isEqualTo(2);
    assertThat(end.offer(full, 7)).isFalse();
    assertThatIllegalStateException().isThrownBy(() -> full.addFirst(7));
    assertThatIllegalStateException().isThrownBy(() -> full.addLast(7));
    assertThatIllegalStateException().isThrownBy(() -> full.push(7));
    assertThatIllegalStateException().isThrownBy(() -> empty.addAll(List.of(1, 2, 3)));
    empty.clear();
    for (Callable<?> call :
        List.<Callable<?>>of(
            empty::getFirst, empty::getLast, empty::removeFirst, empty::removeLast, empty::pop)) {
      assertThatThrownBy(call::call).isInstanceOf(NoSuchElementException.class);
    }
  }

  @Test
  @SuppressWarnings("ModifyingCollectionWithItself")
  void badArgumentsAreRefusedWithoutWaiting() {
    for (Callable<?> call :
        List.<Callable<?>>of(
            () -> end.offer(full, null),
            () -> end.put(full, null),
            () -> end.offer(full, null, 1, DAYS),
            () -> end.offer(empty, 7, 1, null),
            () -> end.poll(full, 1, null),
            () -> empty.drainTo(null),
            () -> empty.removeAll(null),
            () -> empty.retainAll(null),
            () -> empty.removeIf(null),
            () -> kind.copyOf(null),
            () -> kind.copyOf(Arrays.asList(1, null)))) {
      assertThatNullPointerException().isThrownBy(call::call);
    }
    assertThatIllegalArgumentException().isThrownBy(() -> kind.create(0));
    assertThatIllegalArgumentException().isThrownBy(() -> kind.create(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> full.drainTo(full));
    assertThatIllegalArgumentException().isThrownBy(() -> full.addAll(full));
    assertThat(full.removeLastOccurrence(null)).isFalse();
    assertThat(full).hasSize(2);
    assertThat(empty).isEmpty();
  }

  @Test
  void drainToTakesFromTheFrontUpToItsLimit() {
    BlockingDeque<Integer> deque = kind.copyOf(List.of(1, 2, 3));
    List<Integer> target = new ArrayList<>();
    assertThat(deque.drainTo(target, 0)).isZero();
    assertThat(deque.drainTo(target, -1)).isZero();
    assertThat(deque.drainTo(target, 2)).isEqualTo(2);
    assertThat(deque.drainTo(target)).isEqualTo(1);
    assertThat(deque.drainTo(target)).isZero();
    assertThat(target).containsExactly(1, 2, 3);
  }

  @Test
  void drainToATargetThatThrowsLosesNothing() {
    BlockingDeque<Integer> deque = kind.copyOf(List.of(1, 2, 3));
    Queue<Integer> target = new LinkedBlockingDeque<>(1);
    assertThatIllegalStateException().isThrownBy(() -> deque.drainTo(target));
    assertThat(target).containsExactly(1);
    assertThat(deque).containsExactly(2, 3);
  }

  private List<Callable<?>> callsThatWait() {
    return List.of(
        () -> end.take(empty),
        () -> end.poll(empty, 1, DAYS),
        () -> end.put(full, 7),
        () -> end.offer(full, 7, 1, DAYS));
  }

  private static void assertConsumesPendingInterrupt(Callable<?> call) {
    Thread.currentThread().interrupt();
    assertThatThrownBy(call::call).isInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isFalse();
  }
}
