package io.txsync.bench.workloads;

import io.txsync.examples.OrderService;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The examples' {@link OrderService}, which mixes maps and a deque under striped locks. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class ServiceBenchmark {
  private static final int PRODUCTS = 10_000;
  private static final int CUSTOMERS = 50_000;
  private static final int REPORTED_ORDERS = 100;

  /** The classes that the service is made of. */
  public enum Kind {
    TXSYNC,
    JDK
  }

  @Param public Kind subject;

  private OrderService service;

  @Setup
  public void setUp() {
    service =
        new OrderService(
            subject == Kind.JDK ? OrderService.JDK : OrderService.TXSYNC, product -> 1L + product);
    for (int product = 0; product < PRODUCTS; product++) {
      service.restock(product, Integer.MAX_VALUE);
    }
    for (int order = 0; order < OrderService.HISTORY; order++) {
      service.place(order % CUSTOMERS, order % PRODUCTS);
    }
  }

  /** 50% look-ups, 24% orders, 25% shipments, which keeps the queue short, and 1% reports. */
  @Benchmark
  public long request() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int product = random.nextInt(PRODUCTS);
    int percentile = random.nextInt(100);
    if (percentile < 50) {
      return service.priceOf(product) + service.stockOf(product);
    }
    if (percentile < 74) {
      return service.place(random.nextInt(CUSTOMERS), product) ? 1 : 0;
    }
    if (percentile < 99) {
      return service.ship() == null ? 0 : 1;
    }
    return service.revenueOfLatest(REPORTED_ORDERS);
  }
}
