package io.txsync.htm.sim.machine.hooks;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Stands in for {@code CountDownLatch}. Only one core runs at a time, so it needs no lock. */
public class Latch {
  private final List<Thread> waiters = new ArrayList<>();
  private long count;

  /** As {@code CountDownLatch}'s, like every method here. */
  public Latch(int count) {
    if (count < 0) {
      throw new IllegalArgumentException("count must not be negative, but is " + count);
    }
    this.count = count;
  }

  public long getCount() {
    Hooks.field(this, Port.READ, Port.DATA);
    return count;
  }

  public void countDown() {
    Hooks.field(this, Port.ATOMIC, Port.DATA);
    if (count > 0 && --count == 0) {
      List.copyOf(waiters).forEach(Substitutes::unpark);
    }
  }

  public void await() throws InterruptedException {
    while (isClosed()) {
      waiters.add(Thread.currentThread());
      Substitutes.park(this);
      waiters.remove(Thread.currentThread());
    }
  }

  public boolean await(long timeout, TimeUnit unit) throws InterruptedException {
    long deadline = Substitutes.nanoTime() + unit.toNanos(timeout);
    while (isClosed()) {
      long left = deadline - Substitutes.nanoTime();
      if (left <= 0) {
        return false;
      }
      waiters.add(Thread.currentThread());
      Substitutes.parkNanos(this, left);
      waiters.remove(Thread.currentThread());
    }
    return true;
  }

  private boolean isClosed() throws InterruptedException {
    if (Substitutes.interrupted()) {
      throw new InterruptedException();
    }
    return getCount() > 0;
  }
}
