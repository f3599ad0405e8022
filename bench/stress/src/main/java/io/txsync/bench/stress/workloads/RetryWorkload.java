package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxLong;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Waits in transactions: for a ticket's turn, which needs every wake-up, or for one of two pools.
 */
final class RetryWorkload implements Workload {
  private final AtomicLong tickets = new AtomicLong();
  private final TxLong turn = new TxLong(0);
  private final TxInt first = new TxInt(1);
  private final TxInt second = new TxInt(1);
  private final AtomicInteger borrowers = new AtomicInteger();

  @Override
  public void step(Worker worker) throws InterruptedException {
    if (worker.oneIn(2)) {
      long ticket = tickets.getAndIncrement();
      worker.dawdle();
      worker.keepingInterrupt(() -> Stm.atomic(() -> pass(ticket)));
      return;
    }
    long timeout = worker.oneIn(2) ? worker.timeout() : -1;
    Optional<TxInt> pool = Stm.orElse(() -> borrowFirst(), () -> borrowSecond(timeout));
    if (pool.isPresent()) {
      Violation.require(borrowers.incrementAndGet() <= 2, "three threads share two permits");
      worker.dawdle();
      borrowers.decrementAndGet();
      pool.get().add(1);
    }
  }

  private void pass(long ticket) {
    if (turn.get() != ticket) {
      Stm.retry();
    }
    turn.set(ticket + 1);
  }

  private Optional<TxInt> borrowFirst() {
    first.add(-1); // a retry must undo it
    if (first.get() < 0) {
      Stm.retry();
    }
    return Optional.of(first);
  }

  /** A negative timeout is none. */
  private Optional<TxInt> borrowSecond(long timeout) throws InterruptedException {
    if (second.get() == 0) {
      if (timeout < 0) {
        Stm.retryInterruptibly();
      }
      Stm.retryFor(timeout, MICROSECONDS);
      return Optional.empty();
    }
    second.add(-1);
    return Optional.of(second);
  }

  @Override
  public void check() {
    Violation.requireEqual(tickets.get(), turn.get(), "turns");
    Violation.requireEqual(1, first.get(), "permits in the first pool");
    Violation.requireEqual(1, second.get(), "permits in the second pool");
  }
}
