package io.txsync.htm.sim.machine.hooks;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Waits for the JDK's futures in virtual time. A program's own kind waits in rewritten code. */
final class Futures {
  /**
   * Nothing announces a {@code FutureTask}'s end, so it is polled about as fast as a core wakes.
   */
  private static final long POLL_NANOS = 5_000;

  private Futures() {}

  /**
   * Returns false if the time is up first. Otherwise {@code get} will not block a core's thread.
   */
  static boolean await(Future<?> future, long nanos) throws InterruptedException {
    if (!(Thread.currentThread() instanceof Port port)
        || !port.isCore()
        || !(future instanceof FutureTask || future instanceof CompletableFuture)) {
      return true;
    }
    if (future instanceof CompletableFuture<?> stage && !stage.isDone()) {
      var unused = stage.whenComplete((result, failure) -> Substitutes.unpark(port));
    }
    long start = port.readClockNanos();
    while (!future.isDone()) {
      if (port.interruptStatus(true)) {
        throw new InterruptedException();
      }
      long left = nanos - (port.readClockNanos() - start);
      if (left <= 0) {
        return false;
      }
      port.park(future, future instanceof FutureTask ? Math.min(left, POLL_NANOS) : left);
    }
    return true;
  }

  static void awaitUninterruptibly(Future<?> future) {
    boolean interrupted = false;
    while (true) {
      try {
        await(future, Long.MAX_VALUE);
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Substitutes.interrupt(Thread.currentThread());
    }
  }
}
