package io.txsync.examples.stm;

import static io.txsync.examples.stm.OrderBook.Side.BUY;
import static io.txsync.examples.stm.OrderBook.Side.SELL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.examples.stm.OrderBook.Trade;
import io.txsync.stm.Stm;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;

class OrderBookTest {
  private final Queue<Trade> trades = new ConcurrentLinkedQueue<>();
  private final OrderBook book = new OrderBook(trades::add);

  @Test
  void mainFillsAnOrderFromTwoLevels() throws Exception {
    assertThat(Runs.linesPrintedBy(OrderBook::main))
        .containsExactly(
            "Trade[incomingId=3, restingId=2, price=100, quantity=5]",
            "Trade[incomingId=3, restingId=1, price=101, quantity=3]",
            "cancelled 7");
  }

  @Test
  void betterPriceTradesFirstAndThenTheOlderOrder() {
    book.place(1, BUY, 99, 5);
    book.place(2, BUY, 100, 5);
    book.place(3, BUY, 100, 5);
    book.place(4, BUY, 98, 5);
    book.place(5, SELL, 100, 2);
    book.place(6, SELL, 99, 20);
    assertThat(trades)
        .containsExactly(
            new Trade(5, 2, 100, 2),
            new Trade(6, 2, 100, 3),
            new Trade(6, 3, 100, 5),
            new Trade(6, 1, 99, 5));
    assertThat(book.cancel(6)).isEqualTo(7);
  }

  @Test
  void cancelledOrderDoesNotTrade() {
    book.place(1, SELL, 100, 5);
    assertThat(book.cancel(1)).isEqualTo(5);
    assertThat(book.cancel(1)).isZero();
    book.place(2, BUY, 100, 5);
    assertThat(trades).isEmpty();
  }

  @Test
  void badOrderRollsBackTheTradesOfItsTransactionUnreported() {
    book.place(1, SELL, 100, 5);
    assertThatIllegalArgumentException().isThrownBy(() -> book.place(1, SELL, 100, 5));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                Stm.atomic(
                    () -> {
                      book.place(2, BUY, 100, 5);
                      book.place(3, BUY, 100, 0);
                    }));
    assertThat(trades).isEmpty();
    assertThat(book.cancel(1)).isEqualTo(5);
  }

  @Test
  void everyUnitOfConcurrentOrdersIsTradedOrCancelledOnce() throws Exception {
    int each = 2_000;
    long[] unaccounted = new long[4 * each];
    Runs.inParallel(
        4,
        thread -> {
          Random random = new Random(thread);
          for (int id = thread * each; id < (thread + 1) * each; id++) {
            unaccounted[id] = random.nextLong(1, 10);
            book.place(
                id, random.nextBoolean() ? BUY : SELL, 95 + random.nextInt(10), unaccounted[id]);
            if (id % 4 == 3) {
              unaccounted[id - 2] -= book.cancel(id - 2);
            }
          }
        });
    for (Trade trade : trades) {
      unaccounted[(int) trade.incomingId()] -= trade.quantity();
      unaccounted[(int) trade.restingId()] -= trade.quantity();
    }
    assertThat(trades).isNotEmpty();
    for (int id = 0; id < unaccounted.length; id++) {
      assertThat(book.cancel(id)).isEqualTo(unaccounted[id]);
    }
  }
}
