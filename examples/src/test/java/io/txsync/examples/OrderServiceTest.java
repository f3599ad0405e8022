package io.txsync.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.txsync.examples.OrderService.Constructors;
import io.txsync.examples.OrderService.Order;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class OrderServiceTest {
  static final List<Named<Constructors>> CLASSES =
      List.of(named("JDK", OrderService.JDK), named("TxSync", OrderService.TXSYNC));

  private static final int THREADS = 4;
  private static final int PRODUCTS = 3;
  private static final int STOCK = 5_000;
  private static final long PRICE = 7;

  @ParameterizedTest
  @FieldSource("CLASSES")
  void rivalCustomersBuyEachItemExactlyOnce(Constructors classes) throws Exception {
    AtomicInteger loads = new AtomicInteger();
    OrderService service =
        new OrderService(
            classes,
            product -> {
              loads.incrementAndGet();
              return PRICE;
            });
    IntStream.range(0, PRODUCTS).forEach(product -> service.restock(product, STOCK));
    Callable<Long> buyAll =
        () ->
            IntStream.range(0, PRODUCTS * STOCK)
                .filter(i -> service.place(1, i % PRODUCTS))
                .count();

    long sold = 0;
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try {
      for (Future<Long> bought : pool.invokeAll(Collections.nCopies(THREADS, buyAll))) {
        sold += bought.get();
      }
    } finally {
      pool.shutdownNow();
    }

    List<Order> shipped = Stream.generate(service::ship).takeWhile(Objects::nonNull).toList();
    assertThat(sold).isEqualTo(PRODUCTS * STOCK).isEqualTo(shipped.size());
    for (int i = 0; i < PRODUCTS; i++) {
      int product = i;
      assertThat(service.stockOf(product)).isZero();
      assertThat(shipped.stream().filter(order -> order.product() == product).map(Order::number))
          .hasSize(STOCK)
          .isSorted();
    }
    assertThat(service.spendingOf(1)).isEqualTo(sold * PRICE);
    assertThat(loads).hasValue(PRODUCTS);
  }

  @ParameterizedTest
  @FieldSource("CLASSES")
  void historyKeepsTheLatestOrders(Constructors classes) {
    OrderService service = new OrderService(classes, product -> (long) product);
    service.restock(1, 2 * OrderService.HISTORY);
    service.restock(100, 1);
    while (service.stockOf(1) > 0) {
      service.place(0, 1);
    }
    service.place(0, 100);

    assertThat(service.revenueOfLatest(3)).isEqualTo(102);
    assertThat(service.revenueOfLatest(Integer.MAX_VALUE)).isEqualTo(OrderService.HISTORY + 99);
  }
}
