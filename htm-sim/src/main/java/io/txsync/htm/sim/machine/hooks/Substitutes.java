package io.txsync.htm.sim.machine.hooks;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What a program calls in place of the JDK methods that involve time, threads or chance. */
public final class Substitutes {
  /** Replaces that class's method of the same name. An instance method's receiver comes first. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.METHOD)
  public @interface For {
    Class<?>[] value();
  }

  private static final long FOR_GOOD = -1;

  private Substitutes() {}

  @For(Thread.class)
  public static void onSpinWait() {
    if (Thread.currentThread() instanceof Port port) {
      port.pause();
    }
  }

  @For(Thread.class)
  @SuppressWarnings("NamedLikeContextualKeyword") // the rewriter matches by name
  public static void yield() {
    if (Thread.currentThread() instanceof Port port) {
      port.yieldCore();
    }
  }

  @For(Thread.class)
  public static void sleep(long millis) throws InterruptedException {
    new Latch(1).await(millis, TimeUnit.MILLISECONDS);
  }

  @For(TimeUnit.class)
  public static void sleep(TimeUnit unit, long timeout) throws InterruptedException {
    new Latch(1).await(timeout, unit);
  }

  @For(Math.class)
  public static double random() {
    return SeededRandom.current().nextDouble();
  }

  @For(Thread.class)
  @SuppressWarnings("DoNotCallSuggester")
  public static void start(Thread thread) {
    throw new UnsupportedOperationException("a simulated program cannot start threads");
  }

  @For(Thread.class)
  public static long getId(Thread thread) {
    return thread instanceof Port port ? port.number() : thread.getId();
  }

  @For(Thread.class)
  public static void interrupt(Thread thread) {
    if (Thread.currentThread() instanceof Port port && thread instanceof Port other) {
      port.interruptCore(other);
    } else {
      thread.interrupt();
    }
  }

  @For(Thread.class)
  public static boolean isInterrupted(Thread thread) {
    return thread instanceof Port port ? port.interruptStatus(false) : thread.isInterrupted();
  }

  @For(Thread.class)
  public static boolean interrupted() {
    return Thread.currentThread() instanceof Port port
        ? port.interruptStatus(true)
        : Thread.interrupted();
  }

  @For(Runtime.class)
  public static int availableProcessors(Runtime runtime) {
    return Thread.currentThread() instanceof Port port
        ? port.coreCount()
        : runtime.availableProcessors();
  }

  @For(System.class)
  public static long nanoTime() {
    return Thread.currentThread() instanceof Port port ? port.readClockNanos() : System.nanoTime();
  }

  @For(System.class)
  public static long currentTimeMillis() {
    return TimeUnit.NANOSECONDS.toMillis(nanoTime());
  }

  @For(System.class)
  public static int identityHashCode(@Nullable Object object) {
    return object != null && Thread.currentThread() instanceof Port port
        ? port.identityOf(object)
        : System.identityHashCode(object);
  }

  /** An enum, say, has the JVM's identity hash, and cannot be given another. */
  @For(Object.class)
  public static int hashCode(Object object) {
    int hash = object.hashCode();
    return hash == System.identityHashCode(object) ? identityHashCode(object) : hash;
  }

  @For(VarHandle.class)
  public static void fullFence() {
    if (Thread.currentThread() instanceof Port port) {
      port.fence();
    }
  }

  @For(LockSupport.class)
  public static void park() {
    park(null);
  }

  @For(LockSupport.class)
  public static void park(@Nullable Object blocker) {
    if (Thread.currentThread() instanceof Port port) {
      port.park(blocker, FOR_GOOD);
    } else {
      LockSupport.park(blocker);
    }
  }

  @For(LockSupport.class)
  public static void parkNanos(long nanos) {
    parkNanos(null, nanos);
  }

  @For(LockSupport.class)
  public static void parkNanos(@Nullable Object blocker, long nanos) {
    if (!(Thread.currentThread() instanceof Port port)) {
      LockSupport.parkNanos(blocker, nanos);
    } else if (nanos > 0) {
      port.park(blocker, nanos);
    }
  }

  @For(LockSupport.class)
  public static void parkUntil(@Nullable Object blocker, long deadline) {
    parkNanos(blocker, TimeUnit.MILLISECONDS.toNanos(deadline - currentTimeMillis()));
  }

  @For(LockSupport.class)
  public static void unpark(@Nullable Thread thread) {
    if (Thread.currentThread() instanceof Port port && thread instanceof Port other) {
      port.unpark(other);
    } else if (!(thread instanceof Port)) {
      LockSupport.unpark(thread);
    }
  }

  @For({Future.class, RunnableFuture.class, FutureTask.class, CompletableFuture.class})
  public static <T> T get(Future<T> future) throws InterruptedException, ExecutionException {
    Futures.await(future, Long.MAX_VALUE);
    return future.get();
  }

  @For({Future.class, RunnableFuture.class, FutureTask.class, CompletableFuture.class})
  public static <T> T get(Future<T> future, long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    if (!Futures.await(future, unit.toNanos(timeout))) {
      throw new TimeoutException();
    }
    return future.get(timeout, unit);
  }

  @For(CompletableFuture.class)
  public static <T> T join(CompletableFuture<T> future) {
    Futures.awaitUninterruptibly(future);
    return future.join();
  }
}
