package io.txsync.internal;

import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What a waiter needs to know about the thread and the machine it runs on. */
public final class Threads {
  /** The processors available at start-up. */
  public static final int CORES = Runtime.getRuntime().availableProcessors();

  /** Looked up by name, because {@code Thread.isVirtual} is newer than Java 17. */
  private static final @Nullable Class<?> VIRTUAL_THREAD =
      Class.forName(Thread.class.getModule(), "java.lang.VirtualThread");

  /** Before Java 19 there is no final method for a thread's id. */
  private static final ClassValue<Boolean> OVERRIDES_GET_ID =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          try {
            return type.getMethod("getId").getDeclaringClass() != Thread.class;
          } catch (NoSuchMethodException | LinkageError | SecurityException unknown) {
            return true;
          }
        }
      };

  /** See {@link #uniqueId}. */
  public static final long NO_ID = -1;

  private Threads() {}

  /**
   * A number for {@code thread} that never changes and is not negative, to spread threads over a
   * table. It is the JVM's id where that can be had: an identity hash is slow while another thread
   * joins this one.
   */
  public static int id(Thread thread) {
    return (hasPlainId(thread) ? (int) thread.getId() : System.identityHashCode(thread))
        & Integer.MAX_VALUE;
  }

  /** A positive number that no other live thread has, or else {@link #NO_ID}. */
  public static long uniqueId(Thread thread) {
    return hasPlainId(thread) ? thread.getId() + 1 : NO_ID; // simulated cores count from zero
  }

  private static boolean hasPlainId(Thread thread) {
    Class<?> type = thread.getClass();
    return type == Thread.class || type == VIRTUAL_THREAD || !OVERRIDES_GET_ID.get(type);
  }

  /**
   * Whether {@code thread} waits for another. A timed wait ends by itself, unless it is at a lock.
   */
  public static boolean isBlocked(Thread thread) {
    return switch (thread.getState()) {
      case BLOCKED, WAITING -> true;
      case TIMED_WAITING -> LockSupport.getBlocker(thread) instanceof AbstractOwnableSynchronizer;
      default -> false;
    };
  }

  /** Whether the calling thread is virtual. */
  public static boolean isVirtual() {
    return Thread.currentThread().getClass() == VIRTUAL_THREAD;
  }

  /** Whether the thread that the caller waits for can run while the caller spins. */
  public static boolean spinningCanHelp() {
    return CORES > 1;
  }

  /** Busy-waits for {@code count} pause instructions. */
  public static void pause(int count) {
    for (int i = 0; i < count; i++) {
      Thread.onSpinWait();
    }
  }

  /**
   * One round of a timed spin: pauses and returns true, unless {@code nanos} have passed since
   * {@code start} or spinning cannot help. The caller loops, as linking a lambda for its condition
   * could overflow the stack halfway through an update.
   */
  public static boolean spinWithin(long start, long nanos) {
    if (!spinningCanHelp() || System.nanoTime() - start >= nanos) {
      return false;
    }
    Thread.onSpinWait();
    return true;
  }

  /** Busy-waits for at least {@code nanos}, touching no shared memory. */
  public static void spinFor(long nanos) {
    long start = System.nanoTime();
    do {
      Thread.onSpinWait();
    } while (System.nanoTime() - start < nanos);
  }
}
