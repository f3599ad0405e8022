package io.txsync.agent.sites;

import java.util.concurrent.locks.LockSupport;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;

/** The one thread that compiles scouts. Submitting work never waits and takes no lock. */
final class CompilerThread {
  /** Each site has one task in here at most, and a site that finds it full asks again later. */
  private static final int CAPACITY = 256;

  private final MpscAtomicArrayQueue<Runnable> tasks = new MpscAtomicArrayQueue<>(CAPACITY);
  private final Thread thread = new Thread(rootGroup(), this::work, "txsync-agent-compiler");

  /** Called at start-up: a thread made later would inherit, and pin, its maker's class loaders. */
  void start() {
    thread.setDaemon(true);
    thread.setContextClassLoader(null);
    thread.start();
  }

  boolean trySubmit(Runnable task) {
    if (!tasks.offer(task)) {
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
      if (!runNext()) {
        Thread.interrupted(); // the program may interrupt all threads; that must not make this spin
        LockSupport.park(this);
      }
    }
  }

  /** A method of its own, so that no frame holds the last task while the thread is parked. */
  private boolean runNext() {
    Runnable task =
        tasks.relaxedPoll(); // poll would spin on a half-made offer; an unpark follows it
    if (task == null) {
      return false;
    }
    try {
      task.run();
    } catch (Throwable outOfMemoryOrStack) {
      // The site stays uncompiled and will ask again; the program must not hear of it.
    }
    return true;
  }
}
