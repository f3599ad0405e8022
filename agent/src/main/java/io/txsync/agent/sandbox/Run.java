package io.txsync.agent.sandbox;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The state and the budgets of one execution of a scout.
 *
 * <p>Throwing through compiled frames costs as much as a whole scout, so the usual endings only set
 * {@link #ending}, and compiled code returns as soon as it sees that.
 */
public final class Run extends StoreBuffer {
  /** Calls and loop iterations. As many cache lines would fill a 1 MB cache. */
  private static final int MAX_STEPS = 1 << 14;

  /** A power of two. About a microsecond of scouting: how late a barrier's party can be. */
  private static final int STEPS_PER_POLL = 32;

  /** Enough to descend any balanced tree recursively, in a few kilobytes of the waiter's stack. */
  private static final int MAX_DEPTH = 64;

  /** Room for iterators, boxes and a small resize; too little to matter to the collector. */
  private static final long MAX_BYTES = 64 * 1024;

  /** Any value that sinks rarely have, so that threads share this line and do not write it. */
  private static volatile long unlikelySum = 0x5EED_5EED_5EED_5EEDL;

  /** Why the scout ended; null while it runs. */
  private @Nullable String ending;

  /** Null until a scout that starts in a helper method's caller has come to its lock. */
  private @Nullable Object lock;

  private BooleanSupplier waitIsOver = () -> false;
  private final boolean mayCompile;

  private int stepsLeft = MAX_STEPS;
  private long bytesLeft = MAX_BYTES;
  private int holds;
  private @Nullable Consumer<Run> missingStep;

  /** Depends on every value loaded, so that the JIT cannot drop a load as unused. */
  long sink;

  /** The array that this run allocated last: the only memory outside it that it may write. */
  @Nullable Object newestArray;

  /** The object that this run allocated last, which the stores of its constructor go to. */
  @Nullable Object newestObject;

  private boolean endsAtFirstStore;
  private long firstStoreNanos;

  /**
   * Creates a run, which can be {@linkplain #start started} any number of times.
   *
   * @param mayCompile whether this thread compiles what is missing, as no waiter may
   */
  public Run(boolean mayCompile) {
    this.mayCompile = mayCompile;
  }

  /**
   * Forgets the last execution, and prepares one that goes as far as it can.
   *
   * @param lock what the thread waits for, or null for the first lock that the scout comes to
   */
  public Run start(@Nullable Object lock, BooleanSupplier waitIsOver) {
    clearStores();
    watchesStores = false;
    ending = null;
    missingStep = null;
    newestArray = null;
    newestObject = null;
    stepsLeft = MAX_STEPS;
    bytesLeft = MAX_BYTES;
    holds = lock == null ? 0 : 1;
    // These seldom change, and a load costs less than the collector's barriers on a store.
    if (this.lock != lock) {
      this.lock = lock;
    }
    if (this.waitIsOver != waitIsOver) {
      this.waitIsOver = waitIsOver;
    }
    return this;
  }

  /** Makes the execution end at its first store to an object of the program's. */
  public void endAtFirstStore() {
    watchesStores = true;
    endsAtFirstStore = true;
  }

  /** Makes the execution note the time of that store. */
  public void timeFirstStore() {
    watchesStores = true;
    endsAtFirstStore = false;
  }

  /** The time that {@link #timeFirstStore} asked for, or {@code end} if there was no store. */
  public long firstStoreNanos(long end) {
    return watchesStores ? end : firstStoreNanos;
  }

  /** The lock that the scout waits for, if it knows one. */
  public @Nullable Object lock() {
    return lock;
  }

  @Override
  boolean beforeStore(Object target) {
    if (target == newestObject || target == newestArray) {
      return true;
    }
    if (endsAtFirstStore) {
      end(Endings.FIRST_STORE);
      return false;
    }
    watchesStores = false;
    firstStoreNanos = System.nanoTime();
    return true;
  }

  /** Why the scout ended, or null. */
  public @Nullable String ending() {
    return ending;
  }

  /** Whether compiled code must return. */
  public boolean hasEnded() {
    return ending != null;
  }

  /** Ends the scout, unless something else has. */
  public void end(String reason) {
    if (ending == null) {
      ending = reason;
    }
  }

  /** Ends the scout where returning is not possible, and returns the error to throw. */
  public Error fail(String reason) {
    end(reason);
    return Unwind.INSTANCE;
  }

  /**
   * Ends the scout unless this thread may compile.
   *
   * @param retry repeats the step that needs compiling, with the compiler's run
   */
  public void requireCompiler(Consumer<Run> retry) {
    if (!mayCompile) {
      missingStep = retry;
      throw fail(Endings.NOT_COMPILED);
    }
  }

  /** The step at which the scout ended for want of compiled code, if it did. */
  public @Nullable Consumer<Run> missingStep() {
    return missingStep;
  }

  /** Charges for a call, and tells whether the scout must end. */
  public boolean endsAtCall(int depth) {
    if (depth > MAX_DEPTH) {
      end(Endings.DEPTH);
      return true;
    }
    return endsAtStep();
  }

  /** Charges for a loop iteration, and tells whether the scout must end. */
  public boolean endsAtStep() {
    return (--stepsLeft & (STEPS_PER_POLL - 1)) == 0 && poll();
  }

  /** Charges for an allocation that is about to be made. */
  public void allocate(long bytes) {
    bytesLeft -= bytes;
    if (bytes < 0 || bytesLeft < 0) {
      throw fail(Endings.ALLOCATION);
    }
  }

  /** Makes every load of the finished scout matter, even if the JIT has inlined all of it. */
  public void keepLoads() {
    if (sink == unlikelySum) {
      unlikelySum = sink + 1;
    }
  }

  void pretendToLock(Object someLock) {
    if (lock == null) {
      lock = someLock;
    }
    pretendToEnter(someLock, this);
  }

  /** Stands in for {@code monitorenter}. */
  public static void pretendToEnter(@Nullable Object monitor, Run run) {
    if (monitor == null) {
      throw run.fail(Endings.THROW);
    }
    if (monitor == run.lock) {
      run.holds++;
    }
  }

  /** Stands in for {@code monitorexit}, and tells whether the scout has ended. */
  public static boolean pretendToExit(Object monitor, Run run) {
    run.pretendToUnlock(monitor);
    return run.hasEnded();
  }

  void pretendToUnlock(Object someLock) {
    if (someLock == lock && --holds == 0) {
      end(Endings.UNLOCK);
    }
  }

  private boolean poll() {
    if (stepsLeft <= 0) {
      end(Endings.STEPS);
    } else if (waitIsOver.getAsBoolean()) {
      end(Endings.WAIT_OVER);
    }
    return hasEnded();
  }

  private static final class Unwind extends Error {
    private static final long serialVersionUID = 1L;

    @SuppressWarnings("StaticAssignmentOfThrowable") // has no stack trace, cause or suppressed list
    static final Unwind INSTANCE = new Unwind();

    private Unwind() {
      super(null, null, false, false);
    }
  }
}
