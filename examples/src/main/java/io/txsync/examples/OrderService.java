package io.txsync.examples;

import io.txsync.collections.TxDeque;
import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.locks.AahtmTicketLock;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A service that is written against the JDK's interfaces and never mentions {@code Stm}. Moving it
 * to TxSync swaps four constructors.
 *
 * <pre>{@code
 * new OrderService(OrderService.JDK, catalog::priceOf);
 * new OrderService(OrderService.TXSYNC, catalog::priceOf);
 * }</pre>
 */
public final class OrderService {
  /** The classes of {@code java.util.concurrent}. */
  public static final Constructors JDK =
      new Constructors(
          ConcurrentHashMap::new,
          ConcurrentSkipListMap::new,
          LinkedBlockingDeque::new,
          ReentrantLock::new);

  /** Their stand-ins. */
  public static final Constructors TXSYNC =
      new Constructors(TxHashMap::new, TxTreeMap::new, TxDeque::new, AahtmTicketLock::new);

  /** How many of the latest orders the history keeps. */
  public static final int HISTORY = 10_000;

  private static final int STRIPES = 16;

  /** The classes that the service is made of. */
  public record Constructors(
      Supplier<ConcurrentMap<Integer, Long>> hashMap,
      Supplier<ConcurrentNavigableMap<Long, Order>> sortedMap,
      Supplier<BlockingDeque<Order>> deque,
      Supplier<Lock> lock) {}

  /** An order that was accepted. Numbers count up from 1. */
  public record Order(long number, int customer, int product, long price) {}

  private final Function<Integer, Long> loadPrice;
  private final ConcurrentMap<Integer, Long> prices;
  private final ConcurrentMap<Integer, Long> spending;
  private final ConcurrentNavigableMap<Long, Order> history;
  private final BlockingDeque<Order> unshipped;
  private final AtomicLong lastNumber = new AtomicLong();

  /** A product's entry is written only under its stripe's lock. */
  private final ConcurrentMap<Integer, Long> stock;

  private final List<Lock> stripes;

  /** Creates a service with no stock, which asks {@code loadPrice} once for each product. */
  public OrderService(Constructors constructors, Function<Integer, Long> loadPrice) {
    this.loadPrice = loadPrice;
    this.prices = constructors.hashMap().get();
    this.spending = constructors.hashMap().get();
    this.stock = constructors.hashMap().get();
    this.history = constructors.sortedMap().get();
    this.unshipped = constructors.deque().get();
    this.stripes = Stream.generate(constructors.lock()).limit(STRIPES).toList();
  }

  /** Returns the price of one item. */
  public long priceOf(int product) {
    return prices.computeIfAbsent(product, loadPrice);
  }

  /** Returns how many items are left. */
  public long stockOf(int product) {
    return stock.getOrDefault(product, 0L);
  }

  /** Returns the sum of the prices of the customer's orders. */
  public long spendingOf(int customer) {
    return spending.getOrDefault(customer, 0L);
  }

  /** Adds to the stock. */
  public void restock(int product, long items) {
    Lock lock = stripeOf(product);
    lock.lock();
    try {
      stock.merge(product, items, Long::sum);
    } finally {
      lock.unlock();
    }
  }

  /** Orders one item, unless none is left. The orders of one product are shipped in sequence. */
  public boolean place(int customer, int product) {
    long price = priceOf(product);
    long number;
    Lock lock = stripeOf(product);
    lock.lock();
    try {
      long left = stockOf(product);
      if (left == 0) {
        return false;
      }
      stock.put(product, left - 1);
      number = lastNumber.incrementAndGet();
      Order order = new Order(number, customer, product, price);
      history.put(number, order);
      unshipped.add(order);
    } finally {
      lock.unlock();
    }
    spending.merge(customer, price, Long::sum);
    while (history.firstKey() <= number - HISTORY) {
      history.headMap(number - HISTORY, true).pollFirstEntry();
    }
    return true;
  }

  /** Takes the order that has waited longest, or returns null if none waits. */
  public @Nullable Order ship() {
    return unshipped.poll();
  }

  /** Returns the sum of the prices of the latest {@code orders}, as far as the history goes. */
  public long revenueOfLatest(int orders) {
    long last = lastNumber.get();
    long revenue = 0;
    for (Order order : history.subMap(last - orders, false, last, true).values()) {
      revenue += order.price();
    }
    return revenue;
  }

  private Lock stripeOf(int product) {
    return stripes.get(Math.floorMod(product, STRIPES));
  }
}
