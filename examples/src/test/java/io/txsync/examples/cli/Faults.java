package io.txsync.examples.cli;

import io.txsync.examples.Bank;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Sides with one broken part, which the commands' checks have to catch. */
final class Faults {
  private Faults() {}

  static Swaps barrierThatNeverWaits() {
    return new Swaps(
        "a fault",
        Swaps.JDK.lock(),
        parties ->
            new CyclicBarrier(parties) {
              @Override
              public int await() {
                return 0;
              }
            },
        Swaps.JDK.bank());
  }

  /** Each map call is atomic, so the final balances are right and only an audit can tell. */
  static Swaps transfersThatAreNotAtomic() {
    return withBank(() -> new Bank(DawdlingMap::new, LongSupplier::getAsLong));
  }

  /** The totals stay right, so only the final balances can tell. */
  static Swaps transfersThatGetLost() {
    AtomicInteger calls = new AtomicInteger();
    return withBank(
        () ->
            new Bank(
                ConcurrentHashMap::new,
                body -> {
                  synchronized (calls) {
                    return calls.incrementAndGet() % 100 == 0 ? 0 : body.getAsLong();
                  }
                }));
  }

  private static Swaps withBank(Supplier<Bank> bank) {
    return new Swaps("a fault", Swaps.JDK.lock(), Swaps.JDK.barrier(), bank);
  }

  /** Lets other threads run between the halves of a transfer, even on one core. */
  private static final class DawdlingMap extends ConcurrentHashMap<Integer, Long> {
    private static final long serialVersionUID = 1L;

    @Override
    public Long merge(
        Integer key, Long value, BiFunction<? super Long, ? super Long, ? extends Long> function) {
      LockSupport.parkNanos(10_000);
      return super.merge(key, value, function);
    }
  }
}
