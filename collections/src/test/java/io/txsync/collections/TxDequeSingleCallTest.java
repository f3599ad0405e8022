package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.TxListNode;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * An offer or a poll outside a transaction may take a short cut, which transactions must notice.
 */
class TxDequeSingleCallTest {
  private final TxDeque<Integer> deque = new TxDeque<>();

  @ParameterizedTest
  @EnumSource
  void offerWakesThoseWhoReadTheEndOrTheSize(DequeEnd end) throws Exception {
    end.fill(deque, 3);
    var sleepers =
        List.of(sleepUntil(() -> end.peek(deque) == 7), sleepUntil(() -> deque.size() == 4));
    end.offer(deque, 7);
    assertAllWake(sleepers);
  }

  @ParameterizedTest
  @EnumSource
  void pollWakesThoseWhoReadTheEndOrTheSize(DequeEnd end) throws Exception {
    end.fill(deque, 3);
    var sleepers =
        List.of(sleepUntil(() -> end.peek(deque) == 1), sleepUntil(() -> deque.size() == 2));
    end.poll(deque);
    assertAllWake(sleepers);
  }

  @ParameterizedTest
  @EnumSource
  void pollWakesThoseWhoReadOnlyItsNode(DequeEnd end) throws Exception {
    DequeStore<Integer> store = new DequeStore<>(3, List.of(0, 1, 2));
    int side = end == DequeEnd.FIRST ? DequeStore.FRONT : DequeStore.BACK;
    int inward = DequeStore.opposite(side);
    TxListNode<Integer> node = store.step(store.sentinel(side), inward);
    var sleepers =
        List.of(
            sleepUntil(() -> node.value() == null), sleepUntil(() -> node.link(inward) == node));
    if (store.tryPollUnlogged(side) == null) {
      Stm.atomic(() -> store.poll(side)); // an engine need not offer the short cut
    }
    assertAllWake(sleepers);
  }

  @ParameterizedTest
  @EnumSource
  void iteratorGoesOnFromAPolledElement(DequeEnd end) {
    Iterator<Integer> iterator = end.iterator(end.fill(deque, 4));
    assertThat(List.of(end.poll(deque), end.poll(deque))).containsExactly(0, 1);
    assertThat(iterator).toIterable().endsWith(2, 3).doesNotContain(1);
  }

  @ParameterizedTest
  @EnumSource
  void pollWaitsForAnIrrevocableTransaction(DequeEnd end) throws Exception {
    end.fill(deque, 2);
    AtomicReference<BackgroundCall<Integer>> poll = new AtomicReference<>();
    Stm.atomic(
        () -> {
          Stm.irrevocable(() -> poll.set(BackgroundCall.blocked(() -> end.poll(deque))));
          assertThat(end.poll(deque)).isZero();
        });
    assertThat(poll.get().result()).isEqualTo(1);
  }

  private static BackgroundCall<Boolean> sleepUntil(BooleanSupplier condition) {
    return BackgroundCall.blocked(
        () ->
            Stm.atomic(
                () -> {
                  if (!condition.getAsBoolean()) {
                    Stm.retry();
                  }
                  return true;
                }));
  }

  private static void assertAllWake(List<BackgroundCall<Boolean>> sleepers) throws Exception {
    for (BackgroundCall<Boolean> sleeper : sleepers) {
      assertThat(sleeper.result()).isTrue();
    }
  }
}
