package io.txsync.agent.unwoven;

import java.util.concurrent.Callable;

/** What the tests do that must not scout itself. The agent is told to exclude this package. */
public final class Unwoven {
  private Unwoven() {}

  /** Calls {@code action} inside the monitor, after a wait on it. */
  @SuppressWarnings("WaitNotInLoop") // nothing is awaited
  public static void whileHolding(Object monitor, Callable<?> action) throws Exception {
    synchronized (monitor) {
      monitor.wait(1);
      action.call();
    }
  }
}
