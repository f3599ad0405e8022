package io.txsync.htm.sim.machine.hooks;

import java.util.Collections;
import java.util.Hashtable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The calls that the rewriter puts into a program, and that the model of the HTM makes itself. */
public final class Hooks {
  private Hooks() {}

  // Memory. Each is called just before the access, and other cores may run meanwhile.

  /** An access to a field of {@code object}, or to a static one of the class that it names. */
  public static void field(@Nullable Object object, int kind, int tier) {
    if (object != null && Thread.currentThread() instanceof Port port) {
      port.access(object, 0, kind, tier);
    }
  }

  /** An access to an element of an array, or of an atomic one. */
  public static void element(@Nullable Object array, int index, int kind, int tier) {
    if (array != null && Thread.currentThread() instanceof Port port) {
      port.access(array, (long) index * elementBytes(array), kind, tier);
    }
  }

  /** The size of an element, with compressed references. */
  public static int elementBytes(Object array) {
    if (array instanceof Object[] || array instanceof int[]) {
      return Integer.BYTES;
    }
    if (array instanceof long[] || array instanceof double[] || array instanceof AtomicLongArray) {
      return Long.BYTES;
    }
    if (array instanceof byte[] || array instanceof boolean[]) {
      return Byte.BYTES;
    }
    return array instanceof char[] || array instanceof short[] ? Short.BYTES : Integer.BYTES;
  }

  /** An object or an array has been made. */
  public static void allocated(@Nullable Object object) {
    if (object != null && Thread.currentThread() instanceof Port port) {
      port.allocated(object);
    }
  }

  // The JDK.

  /**
   * The program is about to call into the JDK, and other cores may run first.
   *
   * @param traits those of {@link JdkCall}
   */
  public static void beforeJdkCall(@Nullable Object receiver, String name, int traits) {
    if (Thread.currentThread() instanceof Port port) {
      port.beforeJdkCall(receiver, name, traits);
    }
  }

  /** That call has returned what may be a view of {@code source}, or an iterator. */
  public static void jdkViewMade(@Nullable Object view, Object source) {
    if (view != null && Thread.currentThread() instanceof Port port) {
      port.jdkViewMade(view, source);
    }
  }

  // Control.

  /** The program is about to take a monitor, and other cores may run first. */
  public static void beforeMonitor() {
    if (Thread.currentThread() instanceof Port port) {
      port.stall();
    }
  }

  /** Whether the caller is a simulated core, or a program's set-up. */
  public static boolean isSimulated() {
    return Thread.currentThread() instanceof Port;
  }

  /** Lets every core whose clock is behind the caller's run first. */
  public static void catchUp() {
    if (Thread.currentThread() instanceof Port port) {
      port.catchUp();
    }
  }

  /** With 1, keeps other cores from running, as a real lock is being taken. -1 undoes that. */
  public static void holdCore(int change) {
    if (Thread.currentThread() instanceof Port port) {
      port.holdCore(change);
    }
  }

  /** Makes a callback {@linkplain #holdCore hold the core} if {@code map} runs it under a lock. */
  public static <T, R> Function<T, R> heldFunction(Function<T, R> callback, Object map) {
    return callback != null && locksFor(map)
        ? argument -> held(() -> callback.apply(argument))
        : callback;
  }

  /** As {@link #heldFunction}. */
  public static <T, U, R> BiFunction<T, U, R> heldBiFunction(
      BiFunction<T, U, R> callback, Object map) {
    return callback != null && locksFor(map)
        ? (first, second) -> held(() -> callback.apply(first, second))
        : callback;
  }

  /** As {@link #holdCore}, and nothing takes time meanwhile. */
  public static void suspendCosts(int change) {
    if (Thread.currentThread() instanceof Port port) {
      port.suspendCosts(change);
    }
  }

  /** Makes {@link Port#MACHINERY} free for the rest of the run. */
  public static void dropMachineryCosts() {
    if (Thread.currentThread() instanceof Port port) {
      port.dropMachineryCosts();
    }
  }

  // Events; see Port.Events.

  public static void attemptBegins() {
    report(Port.Events::attemptBegins);
  }

  public static void attemptEnds(boolean committed, boolean isScout) {
    report(events -> events.attemptEnds(committed, isScout));
  }

  public static void hardwareBegins(Runnable abort) {
    report(events -> events.hardwareBegins(abort));
  }

  public static void hardwareEnds(int status) {
    report(events -> events.hardwareEnds(status));
  }

  public static void lockTaken() {
    report(Port.Events::lockTaken);
  }

  public static void lockReleased() {
    report(Port.Events::lockReleased);
  }

  private static boolean locksFor(@Nullable Object map) {
    return map instanceof ConcurrentHashMap
        || map instanceof Hashtable
        || (map != null && map.getClass().getEnclosingClass() == Collections.class);
  }

  private static <R> R held(Supplier<R> work) {
    holdCore(1);
    try {
      return work.get();
    } finally {
      holdCore(-1);
    }
  }

  private static void report(Consumer<Port.Events> event) {
    if (Thread.currentThread() instanceof Port port) {
      event.accept(port.events());
    }
  }
}
