package io.txsync.examples.cli;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.examples.Bank;
import io.txsync.locks.AahtmTicketLock;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** All that differs between the two sides of a comparison. */
record Swaps(
    String name, Supplier<Lock> lock, IntFunction<CyclicBarrier> barrier, Supplier<Bank> bank) {
  static final Swaps JDK =
      new Swaps("the JDK", ReentrantLock::new, CyclicBarrier::new, Bank::locked);
  static final Swaps TXSYNC =
      new Swaps("TxSync", AahtmTicketLock::new, AahtmBarrier::new, Bank::transactional);
}
