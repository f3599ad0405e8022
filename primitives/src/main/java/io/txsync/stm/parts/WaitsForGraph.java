package io.txsync.stm.parts;

import io.txsync.internal.Threads;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether a wait for a {@link Reservation} is part of a deadlock. It follows waits for
 * other reservations and, where the JVM tells their owners, for monitors and locks.
 */
final class WaitsForGraph {
  /** The JVM's account costs tens of milliseconds the first time, so a brief wait goes without. */
  private static final long LOCKS_AFTER_NANOS = 10_000_000;

  /** A longer chain has run into a cycle that the caller is no part of. */
  private static final int MAX_EDGES = 1024;

  private static final long NOBODY = -1;

  /** By thread id, the reservation that each parked waiter wants. */
  private static final Map<Long, Reservation> WAITS = new ConcurrentHashMap<>();

  private WaitsForGraph() {}

  static void enter(Reservation wanted) {
    WAITS.put(idOf(Thread.currentThread()), wanted);
  }

  static void leave() {
    WAITS.remove(idOf(Thread.currentThread()));
  }

  /** The edges are read one by one, so a cycle counts only if a second walk finds the same. */
  static boolean leadsBackToCaller(Reservation wanted, long waitedNanos) {
    boolean followsLocks = waitedNanos >= LOCKS_AFTER_NANOS;
    List<Object> cycle = findCycle(wanted, followsLocks);
    return cycle != null && cycle.equals(findCycle(wanted, followsLocks));
  }

  private static @Nullable List<Object> findCycle(Reservation wanted, boolean followsLocks) {
    long caller = idOf(Thread.currentThread());
    List<Object> edges = new ArrayList<>();
    Thread thread = wanted.owner;
    long id = idOf(thread);
    while (id != caller) {
      Reservation next = WAITS.get(id);
      if (next != null && !next.hasEnded()) {
        edges.add(next);
        thread = next.owner;
        id = idOf(thread);
      } else {
        id =
            followsLocks && (thread == null || Threads.isBlocked(thread))
                ? lockOwnerAwaitedBy(id)
                : NOBODY;
        edges.add(id);
        thread = null;
      }
      if (id == NOBODY || edges.size() > MAX_EDGES) {
        return null;
      }
    }
    return edges;
  }

  /** The JVM tells nothing of virtual threads. */
  private static long lockOwnerAwaitedBy(long id) {
    Optional<Module> management = ModuleLayer.boot().findModule("java.management");
    if (id <= 0
        || management.isEmpty()
        || !WaitsForGraph.class.getModule().canRead(management.get())) {
      return NOBODY;
    }
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(id);
    // A thread in Object.wait names a monitor that it does not want yet.
    return info == null || (info.getThreadState() != Thread.State.BLOCKED && isInObjectWait(id))
        ? NOBODY
        : info.getLockOwnerId();
  }

  private static boolean isInObjectWait(long id) {
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(id, 1);
    return info == null
        || info.getStackTrace().length == 0
        || info.getStackTrace()[0].getClassName().equals(Object.class.getName());
  }

  private static long idOf(Thread thread) {
    return Threads.id(thread);
  }
}
