package io.txsync.testing;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** Stops threads at a point of the test's choosing. It ignores interrupts, and keeps them. */
public final class Gate {
  private final AtomicInteger arrivals = new AtomicInteger();
  private final Semaphore permits = new Semaphore(0);

  /** Waits until the gate is open. */
  public void pass() {
    arrivals.incrementAndGet();
    permits.acquireUninterruptibly();
    permits.release();
  }

  /** Waits until {@code count} threads have come to the gate. */
  public void awaitArrivals(int count) throws Exception {
    Eventually.until(count + " threads reach the gate", () -> arrivals.get() >= count);
  }

  /** Opens the gate for good. */
  public void open() {
    permits.release();
  }
}
