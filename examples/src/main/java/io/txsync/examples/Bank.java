package io.txsync.examples;

import io.txsync.collections.TxHashMap;
import io.txsync.stm.Stm;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Checking and savings balances in two maps, with operations that span both.
 *
 * <p>A {@link ConcurrentHashMap} makes one call atomic, but not two. So even the readers of {@link
 * #locked} take the lock, or they could see money that has left one map and not reached the other.
 * The readers of {@link #transactional} run in parallel.
 */
public final class Bank {
  /** A way to run several map calls as one step. */
  public interface Atomicity {
    /** Runs {@code body}, perhaps more than once, so that it takes effect at one instant. */
    long run(LongSupplier body);
  }

  private final Map<Integer, Long> checking;
  private final Map<Integer, Long> savings;
  private final Atomicity atomically;
  private final Atomicity reporting;

  /** Creates a bank in which every balance is zero. Balances may go below zero. */
  public Bank(Supplier<Map<Integer, Long>> newMap, Atomicity atomically) {
    this(newMap, atomically, atomically);
  }

  private Bank(Supplier<Map<Integer, Long>> newMap, Atomicity atomically, Atomicity reporting) {
    this.reporting = reporting;
    this.checking = newMap.get();
    this.savings = newMap.get();
    this.atomically = atomically;
  }

  /** Returns a bank of two {@link TxHashMap}s, used in transactions. */
  public static Bank transactional() {
    return new Bank(
        TxHashMap::new,
        body -> Stm.atomic(() -> body.getAsLong()),
        body -> Stm.snapshot(() -> body.getAsLong()));
  }

  /** Returns a bank of two {@link ConcurrentHashMap}s under one {@link ReentrantLock}. */
  public static Bank locked() {
    Lock lock = new ReentrantLock();
    return new Bank(
        ConcurrentHashMap::new,
        body -> {
          lock.lock();
          try {
            return body.getAsLong();
          } finally {
            lock.unlock();
          }
        });
  }

  /** Moves {@code amount} from the payer's checking account to the payee's savings. */
  public void transfer(int payer, int payee, long amount) {
    atomically.run(
        () -> {
          checking.merge(payer, -amount, Long::sum);
          return savings.merge(payee, amount, Long::sum);
        });
  }

  /** Returns what both of a customer's accounts hold. */
  public long balance(int customer) {
    return total(customer, customer + 1);
  }

  /** Returns what the customers from {@code first} up to {@code end} hold at one instant. */
  public long total(int first, int end) {
    return atomically.run(
        () -> {
          long total = 0;
          for (int customer = first; customer < end; customer++) {
            total += checking.getOrDefault(customer, 0L) + savings.getOrDefault(customer, 0L);
          }
          return total;
        });
  }

  /** Returns what all customers hold at one instant. A transactional bank stops nobody for it. */
  public long report() {
    return reporting.run(
        () -> {
          long[] total = {0};
          checking.forEach((customer, balance) -> total[0] += balance);
          savings.forEach((customer, balance) -> total[0] += balance);
          return total[0];
        });
  }
}
