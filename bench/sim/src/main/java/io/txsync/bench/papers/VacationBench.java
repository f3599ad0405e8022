package io.txsync.bench.papers;

import io.txsync.stm.TxInt;
import io.txsync.stm.TxRef;
import io.txsync.stm.engine.RawMemory;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Our version of STAMP's vacation, at {@code -n4 -q60 -u90 -r16384}: a travel agency whose three
 * kinds of offer and whose customers are red-black trees.
 */
final class VacationBench extends Workload {
  private static final int KINDS = 3;
  private static final int RELATIONS = 16_384;
  private static final int QUERIES = 4;
  private static final int QUERY_RANGE = RELATIONS * 60 / 100;
  private static final int RESERVATION_PERCENT = 90;
  private static final int SEATS = 100;

  private record Offer(int price, TxInt taken) {}

  /** A customer's reservations, as an immutable list. */
  private record Booking(Offer offer, @Nullable Booking earlier) {}

  private final List<RedBlackTree<Offer>> offers =
      Stream.generate(() -> new RedBlackTree<>(RELATIONS, 1, VacationBench::newOffer))
          .limit(KINDS)
          .toList();

  private final RedBlackTree<TxRef<@Nullable Booking>> customers =
      new RedBlackTree<>(RELATIONS, 1, id -> noBookings());

  VacationBench(Sync sync, int threads) {
    super(sync, threads);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int customer = random.nextInt(QUERY_RANGE);
    int[] queries = random.ints(random.nextInt(QUERIES) + 1, 0, KINDS * QUERY_RANGE).toArray();
    int choice = random.nextInt(100);
    if (choice < RESERVATION_PERCENT) {
      book(thread, sync.<Integer>atomic(() -> reserve(customer, queries)));
    } else if (choice % 2 == 0) {
      book(thread, -sync.<Integer>atomic(() -> deleteCustomer(customer)));
    } else {
      sync.atomic(() -> updateOffers(queries));
    }
  }

  @SuppressWarnings("NullAway") // it does not see the nullable type argument
  private static TxRef<@Nullable Booking> noBookings() {
    return new TxRef<>(null);
  }

  /** Books the dearest offer of each kind that the queries find. */
  private int reserve(int customer, int[] queries) {
    @Nullable Offer[] best = new Offer[KINDS];
    for (int query : queries) {
      Offer offer = offers.get(query % KINDS).get(query / KINDS);
      Offer rival = best[query % KINDS];
      if (offer != null
          && offer.taken().get() < SEATS
          && (rival == null || offer.price() > rival.price())) {
        best[query % KINDS] = offer;
      }
    }
    customers.insert(customer, noBookings());
    TxRef<@Nullable Booking> bookings = Objects.requireNonNull(customers.get(customer));
    int booked = 0;
    for (Offer offer : best) {
      if (offer != null) {
        offer.taken().set(offer.taken().get() + 1);
        bookings.set(new Booking(offer, bookings.get()));
        booked++;
      }
    }
    return booked;
  }

  private int deleteCustomer(int customer) {
    TxRef<@Nullable Booking> bookings = customers.get(customer);
    int cancelled = 0;
    for (Booking at = bookings == null ? null : bookings.get(); at != null; at = at.earlier()) {
      at.offer().taken().set(at.offer().taken().get() - 1);
      cancelled++;
    }
    customers.remove(customer);
    return cancelled;
  }

  /** Adds the offers that are missing, and withdraws those that nobody has taken. */
  private boolean updateOffers(int[] queries) {
    for (int query : queries) {
      RedBlackTree<Offer> table = offers.get(query % KINDS);
      Offer offer = table.get(query / KINDS);
      if (offer == null) {
        table.insert(query / KINDS, newOffer(query));
      } else if (offer.taken().get() == 0) {
        table.remove(query / KINDS);
      }
    }
    return true;
  }

  private static Offer newOffer(int id) {
    return new Offer(50 + id % 5 * 10, new TxInt(0));
  }

  @Override
  public void check() {
    LongAdder taken = new LongAdder();
    LongAdder held = new LongAdder();
    offers.forEach(table -> table.verify(offer -> taken.add(sumOf(offer.taken(), 1))));
    customers.verify(
        bookings -> {
          for (Booking at = (Booking) RawMemory.loadRef(bookings, 0);
              at != null;
              at = at.earlier()) {
            held.increment();
          }
        });
    expect(booked(), taken.sum(), "the number of seats taken");
    expect(booked(), held.sum(), "the number of bookings");
  }
}
