package io.txsync.agent.it;

import io.txsync.agent.unwoven.Unwoven;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.stm.Scouting;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Makes sections scout, and tells what ended their scouts. */
final class Scouts {
  static final String UNLOCK = "reached the unlock";

  private static final String NOT_COMPILED = "not compiled yet";
  private static final String SITES = "io.txsync.agent.it.";

  interface Action {
    void run() throws Exception;
  }

  private Scouts() {}

  static Runnable unchecked(Action action) {
    return () -> {
      try {
        action.run();
      } catch (Exception e) {
        throw new AssertionError(e);
      }
    };
  }

  static AahtmTicketLock alwaysScouting() {
    return new AahtmTicketLock(false, ScoutPolicy.always());
  }

  /** Repeats {@code section} until the compiler has caught up. Returns the last round's endings. */
  static Set<String> endingsOf(Action section) throws Exception {
    while (true) {
      Map<String, Long> before = LiveReport.endings(SITES);
      section.run();
      Map<String, Long> after = LiveReport.endings(SITES);
      after.entrySet().removeAll(before.entrySet());
      if (!after.containsKey(NOT_COMPILED)) {
        return after.keySet();
      }
      Thread.sleep(2);
    }
  }

  /** Like {@link #endingsOf}, for a section that finds a new lock held each time. */
  static Set<String> endingsWhileHeld(Supplier<Lock> locks, Consumer<Lock> section)
      throws Exception {
    return endingsOf(
        () -> {
          Lock lock = locks.get();
          contend(lock, () -> section.accept(lock), () -> {});
        });
  }

  /** Holds {@code lock} until {@code section} waits for it, and then runs {@code beforeUnlock}. */
  static void contend(Lock lock, Runnable section, Action beforeUnlock) throws Exception {
    FutureTask<Void> result = new FutureTask<>(section, null);
    Thread waiter = new Thread(result);
    if (!lock.tryLock()) { // not lock(), which would scout too
      throw new IllegalStateException("the lock is taken");
    }
    try {
      waiter.start();
      while (waiter.getState() == Thread.State.RUNNABLE
          || waiter.getState() == Thread.State.BLOCKED) {
        Thread.sleep(1);
      }
      beforeUnlock.run();
    } finally {
      lock.unlock();
    }
    waiter.join();
    result.get();
  }

  /** Runs {@code action} inside a monitor that has been waited on, and so counts as contended. */
  static void whileHolding(Object monitor, Action action) throws Exception {
    Unwoven.whileHolding(
        monitor,
        () -> {
          action.run();
          return null;
        });
  }

  /** The endings of a section that runs {@code body} in its scout, and never for real. */
  static Set<String> endingsOfScoutOnly(Action body) throws Exception {
    Lock lock = alwaysScouting();
    return endingsOf(
        () -> {
          lock.lock();
          try {
            if (Scouting.isActive()) {
              body.run();
            }
          } finally {
            lock.unlock();
          }
        });
  }
}
