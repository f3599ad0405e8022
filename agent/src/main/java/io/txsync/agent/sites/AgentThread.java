package io.txsync.agent.sites;

import io.txsync.internal.StackRoom;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.locks.LockSupport;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;

/** A thread of the agent's own. Submitting work to it never waits and takes no lock. */
final class AgentThread {
  /** Each site has two tasks in here at most, and a site that finds it full asks again later. */
  private static final int CAPACITY = 256;

  private record Task(Runnable work, long dueNanos) implements Comparable<Task> {
    @Override
    public int compareTo(Task other) {
      return Long.signum(dueNanos - other.dueNanos);
    }
  }

  private final MpscAtomicArrayQueue<Task> submitted = new MpscAtomicArrayQueue<>(CAPACITY);

  /** Confined to the thread. */
  private final Queue<Task> pending = new PriorityQueue<>();

  private final Thread thread;

  AgentThread(String name) {
    thread = new Thread(rootGroup(), this::work, name);
  }

  /** Called at start-up: a thread made later would inherit, and pin, its maker's class loaders. */
  void start() {
    thread.setDaemon(true);
    thread.setContextClassLoader(null);
    thread.start();
  }

  boolean trySubmit(Runnable work, long delayNanos) {
    StackRoom.require(); // an offer that overflowed halfway would block the queue for good
    if (!submitted.offer(new Task(work, System.nanoTime() + delayNanos))) {
      return false;
    }
    LockSupport.unpark(thread);
    return true;
  }

  /** Outside the program's group, so that its {@code Thread.activeCount()} stays as it was. */
  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }

  private void work() {
    while (true) {
      try {
        long idleNanos = runNext();
        if (idleNanos > 0) {
          Thread.interrupted(); // the program may interrupt all threads; that must not make it spin
          park(idleNanos);
        }
      } catch (Throwable outOfMemoryOrStack) {
        // A site that stays uncompiled will ask again; the program must not hear of it.
      }
    }
  }

  private void park(long nanos) {
    if (nanos == Long.MAX_VALUE) {
      LockSupport.park(this);
    } else {
      LockSupport.parkNanos(this, nanos);
    }
  }

  /**
   * Runs a task, or returns the time until one is due. A method of its own, so that no frame holds
   * the last task while the thread is parked.
   */
  private long runNext() {
    // poll would spin on a half-made offer; an unpark follows that
    for (Task task = submitted.relaxedPeek(); task != null; task = submitted.relaxedPeek()) {
      pending.add(task); // first, as it may find no heap
      submitted.relaxedPoll();
    }
    Task next = pending.peek();
    long idleNanos = next == null ? Long.MAX_VALUE : next.dueNanos - System.nanoTime();
    if (idleNanos <= 0) {
      pending.remove().work.run();
    }
    return idleNanos;
  }
}
