package io.txsync.examples.stm;

import io.txsync.collections.TxDeque;
import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import java.util.Comparator;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * A thread-safe book of limit orders. An order trades at the best price first, and at one price
 * with the oldest order first. All of its fills, across any number of prices, are one atomic step.
 */
public final class OrderBook {
  /** Whether an order buys or sells. */
  public enum Side {
    BUY,
    SELL
  }

  /** A fill, at the price of the order that was resting in the book. */
  public record Trade(long incomingId, long restingId, long price, long quantity) {}

  private record Order(long id, Side side, long price, TxLong unfilled) {}

  // Each side has its best price first, and no empty level.
  private final NavigableMap<Long, Deque<Order>> bids = new TxTreeMap<>(Comparator.reverseOrder());
  private final NavigableMap<Long, Deque<Order>> asks = new TxTreeMap<>();
  private final Map<Long, Order> resting = new TxHashMap<>();
  private final Consumer<Trade> reporter;

  /** Reports each trade once, after it commits. Several threads may be reporting at a time. */
  public OrderBook(Consumer<Trade> reporter) {
    this.reporter = reporter;
  }

  /** Trades as much as {@code price} allows, and leaves the rest of the order in the book. */
  public void place(long id, Side side, long price, long quantity) {
    Stm.atomic(
        () -> {
          if (quantity <= 0 || resting.containsKey(id)) {
            throw new IllegalArgumentException("order " + id + " is empty or already in the book");
          }
          var acceptable = (side == Side.BUY ? asks : bids).headMap(price, true);
          long left = quantity;
          while (left > 0 && !acceptable.isEmpty()) {
            left -= fill(id, acceptable.firstEntry().getValue().getFirst(), left);
          }
          if (left > 0) {
            Order order = new Order(id, side, price, new TxLong(left));
            levels(side).computeIfAbsent(price, unused -> new TxDeque<>()).addLast(order);
            resting.put(id, order);
          }
        });
  }

  /** Withdraws an order and returns its unfilled quantity, or 0 if it is not in the book. */
  public long cancel(long id) {
    return Stm.atomic(
        () -> {
          Order order = resting.remove(id);
          if (order == null) {
            return 0L;
          }
          Deque<Order> level = Objects.requireNonNull(levels(order.side()).get(order.price()));
          level.remove(order);
          if (level.isEmpty()) {
            levels(order.side()).remove(order.price());
          }
          return order.unfilled().get();
        });
  }

  private long fill(long incomingId, Order oldest, long wanted) {
    long quantity = Math.min(wanted, oldest.unfilled().get());
    oldest.unfilled().add(-quantity);
    if (oldest.unfilled().get() == 0) {
      cancel(oldest.id());
    }
    Trade trade = new Trade(incomingId, oldest.id(), oldest.price(), quantity);
    Stm.afterCommit(() -> reporter.accept(trade)); // the block itself may run more than once
    return quantity;
  }

  private NavigableMap<Long, Deque<Order>> levels(Side side) {
    return side == Side.BUY ? bids : asks;
  }

  /** Fills one order from two price levels. */
  public static void main(String[] args) {
    OrderBook book = new OrderBook(System.out::println);
    book.place(1, Side.SELL, 101, 10);
    book.place(2, Side.SELL, 100, 5);
    book.place(3, Side.BUY, 101, 8);
    System.out.println("cancelled " + book.cancel(1));
  }
}
