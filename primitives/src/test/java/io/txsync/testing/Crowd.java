package io.txsync.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** Many threads that run the same code. */
public final class Crowd {
  /** What each thread does, given its number. */
  @FunctionalInterface
  public interface Member {
    void run(int id) throws Exception;
  }

  private final List<Thread> threads = new ArrayList<>();
  private final AtomicInteger running;
  private final AtomicReference<Throwable> failure = new AtomicReference<>();

  private Crowd(ThreadFactory factory, int size, Member member) {
    running = new AtomicInteger(size);
    for (int i = 0; i < size; i++) {
      int id = i;
      Thread thread = factory.newThread(() -> runMember(member, id));
      thread.setDaemon(true);
      threads.add(thread);
      thread.start();
    }
  }

  /** Starts platform threads, which set off together. */
  public static Crowd start(int size, Member member) {
    CountDownLatch ready = new CountDownLatch(size);
    return new Crowd(
        Thread::new,
        size,
        id -> {
          ready.countDown();
          ready.await();
          member.run(id);
        });
  }

  /** Starts virtual threads, by reflection because they are newer than Java 17. */
  public static Crowd startVirtual(int size, Member member) throws ReflectiveOperationException {
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    Object factory = Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    return new Crowd((ThreadFactory) factory, size, member);
  }

  public boolean isRunning() {
    return running.get() > 0 && failure.get() == null;
  }

  public void interrupt(int id) {
    threads.get(id).interrupt();
  }

  /** Waits for all the threads. Fails the test as soon as one throws, or if one hangs. */
  public void join() throws Exception {
    Eventually.until("all " + threads.size() + " threads finish", () -> !isRunning());
    if (failure.get() != null) {
      throw new AssertionError("a thread threw " + failure.get(), failure.get());
    }
  }

  private void runMember(Member member, int id) {
    try {
      member.run(id);
    } catch (Throwable thrown) {
      failure.compareAndSet(null, thrown);
    } finally {
      running.decrementAndGet();
    }
  }
}
