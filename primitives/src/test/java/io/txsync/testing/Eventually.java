package io.txsync.testing;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;

/** Waits for what another thread is about to do, however busy the machine is. */
public final class Eventually {
  /** Only a failing test waits this long. */
  static final long PATIENCE_NANOS = SECONDS.toNanos(Long.getLong("txsync.test.patience", 40));

  private Eventually() {}

  /** Returns once {@code check} holds, and fails the test if it never does. */
  public static void until(String expectation, Callable<Boolean> check) throws Exception {
    long start = System.nanoTime();
    while (!check.call()) {
      if (System.nanoTime() - start > PATIENCE_NANOS) {
        throw new AssertionError("gave up waiting until " + expectation);
      }
      LockSupport.parkNanos(100_000);
    }
  }
}
