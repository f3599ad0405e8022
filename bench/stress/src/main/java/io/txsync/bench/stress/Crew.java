package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Worker;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** Starts workers on long-lived, fresh and, where the JVM has them, virtual threads. */
final class Crew implements AutoCloseable {
  private final ExecutorService veterans = Executors.newCachedThreadPool(Crew::daemon);
  private final @Nullable ThreadFactory virtual = virtualThreads();

  boolean hasVirtualThreads() {
    return virtual != null;
  }

  /** Starts a worker on the kind of thread that {@code choice}, 0 to 2, stands for. */
  void start(Worker worker, int choice) {
    if (choice == 0) {
      veterans.execute(worker);
    } else if (choice == 1 && virtual != null) {
      virtual.newThread(worker).start();
    } else {
      daemon(worker).start();
    }
  }

  @Override
  public void close() {
    veterans.shutdown();
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    return thread;
  }

  private static @Nullable ThreadFactory virtualThreads() {
    if (Runtime.version().feature() < 21) {
      return null;
    }
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      return (ThreadFactory)
          Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot create virtual threads", e);
    }
  }
}
