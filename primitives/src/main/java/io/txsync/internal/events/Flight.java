package io.txsync.internal.events;

import io.txsync.internal.StackRoom;
import java.util.Optional;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/**
 * The way from the library's slow paths to the flight recorder. An event that finds no stack or
 * heap is dropped, because the caller may have just taken a lock, or be about to let go of one.
 */
public final class Flight {
  /**
   * Whether there can ever be a recording. It guards all that is done for the events' sake, so that
   * the simulator, which charges for each field access but not for a constant, counts none of it.
   * Callers copy it in their static initializers: a slow path may have no stack to run this one.
   */
  public static final boolean AVAILABLE = canReadRecorder() && !isSimulated();

  /** Whether the event classes have been initialized. */
  private static volatile boolean ready;

  /** A wait for a lock that is being timed. */
  public interface LockWait {
    /** Records the wait, if it was long enough. Never throws. */
    void finish(boolean acquired);
  }

  /** A conflict that will be recorded once its cause has been looked for. */
  public interface Conflict {
    /**
     * Records the conflict. Never throws.
     *
     * @param cell null if the cause is not known
     * @param accessing whether the calling thread is about to access that word
     */
    void finish(@Nullable Object cell, int index, boolean accessing);
  }

  private Flight() {}

  /** Whether a recording has ever been made. The one JFR class that this loads starts nothing. */
  public static boolean isOn() {
    try {
      return AVAILABLE && FlightRecorder.isInitialized();
    } catch (StackOverflowError noRoom) {
      return false;
    }
  }

  /** Starts to time a wait, or returns null if none is wanted. */
  public static @Nullable LockWait lockWait(Object lock, @Nullable Thread holder) {
    try {
      return prepare() ? LockWaitEvent.start(lock, holder) : null;
    } catch (VirtualMachineError | LinkageError dropped) {
      return null;
    }
  }

  /** Notes the call site of an attempt that has lost, or returns null if this one is not wanted. */
  public static @Nullable Conflict conflict(int reads, int writes) {
    try {
      return prepare() ? ConflictEvent.start(reads, writes) : null;
    } catch (VirtualMachineError | LinkageError dropped) {
      return null;
    }
  }

  /** Records that a section takes its lock, after so many attempts to elide it. */
  public static void elisionFallback(Object lock, int attempts, @Nullable String lastStatus) {
    try {
      if (prepare()) {
        ElisionFallbackEvent.emit(lock, attempts, lastStatus);
      }
    } catch (VirtualMachineError | LinkageError dropped) {
      // See the class comment.
    }
  }

  /** Records that a transaction has stopped starving, after {@code nanos}. */
  public static void starvation(String cause, long nanos, boolean committed) {
    try {
      if (prepare()) {
        StarvationEvent.emit(cause, nanos, committed);
      }
    } catch (VirtualMachineError | LinkageError dropped) {
      // See the class comment.
    }
  }

  /** Overflows the stack here, and not where that would leave a class of the JDK unusable. */
  static void requireStack() {
    StackRoom.requireMuch();
  }

  /** The class and identity hash, as {@code Object.toString} would show them. */
  static String nameOf(Object object) {
    return object.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(object));
  }

  /** Does all the slow first-time work at once, so that none is left for a lock's new holder. */
  private static boolean prepare() {
    if (!ready && isOn()) {
      requireStack();
      new LockWaitEvent().begin();
      new ConflictEvent().begin();
      new ElisionFallbackEvent().begin();
      new StarvationEvent().begin();
      String unused = nameOf(Caller.find());
      ready = true;
    }
    return ready;
  }

  private static boolean canReadRecorder() {
    Optional<Module> recorder = ModuleLayer.boot().findModule("jdk.jfr");
    return recorder.isPresent() && Flight.class.getModule().canRead(recorder.get());
  }

  /** A simulated run must go the same way whether or not its host is being recorded. */
  private static boolean isSimulated() {
    ClassLoader loader = Flight.class.getClassLoader();
    return loader != null && "simulated".equals(loader.getName());
  }
}
