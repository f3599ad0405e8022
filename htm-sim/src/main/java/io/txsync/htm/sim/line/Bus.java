package io.txsync.htm.sim.line;

import io.txsync.htm.sim.machine.Machine;
import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.internal.Backoff;
import io.txsync.internal.Threads;
import io.txsync.stm.engine.Location;
import io.txsync.stm.runtime.AccessListener;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Shows each access to every running hardware transaction of the process, one at a time. */
public final class Bus {
  /**
   * Held for a few hash look-ups, or for a commit's stores. Unlike a {@code ReentrantLock}, it can
   * be released with less stack than it took to acquire.
   */
  private static final AtomicBoolean LOCKED = new AtomicBoolean();

  /**
   * The hardware threads of the largest machine. One transaction more takes the place of the
   * oldest, as by a context switch. That bounds the cost of an access among virtual threads.
   */
  private static final int MAX_RUNNING = Machine.MAX_CORES;

  /**
   * A virtual thread that gave way would not help the holder, which is never unmounted. Its carrier
   * would start one more transaction, and so on, until the waiters crowded out all work. This lets
   * in only a few dozen while the holder sits out a time slice.
   */
  private static final long VIRTUAL_SPIN_NANOS = 200_000;

  /** The oldest first. */
  static final List<HardwareTransaction> RUNNING = new ArrayList<>();

  /** The software commits that have yet to store some of their writes. */
  static final List<WriteBack> WRITE_BACKS = new ArrayList<>();

  /** Spares a snooped access the lock while no transaction runs. */
  private static volatile boolean idle = true;

  private Bus() {}

  /** Has every access to a cell reported from now on, whichever engine makes it. */
  public static void snoopOnCells() {
    AccessListener.install(
        new AccessListener() {
          @Override
          protected void onAccess(Location location, int index, boolean isWrite) {
            if (!isIdle()) {
              lock();
              try {
                request(location, index, isWrite);
              } finally {
                unlock();
              }
            }
          }
        });
  }

  /** Whether no hardware transaction is running. */
  public static boolean isIdle() {
    return idle;
  }

  static void lock() {
    Hooks.holdCore(1);
    if (tryLock() || (Threads.isVirtual() && spin())) {
      return;
    }
    int round = 0;
    while (!tryLock()) {
      round = Backoff.idle(round);
    }
  }

  private static boolean tryLock() {
    return !LOCKED.get() && LOCKED.compareAndSet(false, true);
  }

  private static boolean spin() {
    long start = System.nanoTime();
    while (Threads.spinWithin(start, VIRTUAL_SPIN_NANOS)) {
      if (tryLock()) {
        return true;
      }
    }
    return false;
  }

  static void unlock() {
    LOCKED.set(false);
    Hooks.holdCore(-1);
  }

  // The caller of each method below holds the lock.

  static void join(HardwareTransaction transaction) {
    if (RUNNING.size() == MAX_RUNNING) {
      RUNNING.get(0).preempt();
      RUNNING.remove(0);
    }
    RUNNING.add(transaction);
    idle = false;
  }

  static void leave(HardwareTransaction transaction) {
    RUNNING.remove(transaction);
    idle = RUNNING.isEmpty();
  }

  /** Makes an access from outside any hardware transaction, which therefore cannot lose. */
  static void request(Location location, int index, boolean isWrite) {
    for (HardwareTransaction transaction : RUNNING) {
      transaction.snoop(location, index, isWrite);
    }
  }
}
