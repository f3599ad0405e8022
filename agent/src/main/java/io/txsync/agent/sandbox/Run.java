package io.txsync.agent.sandbox;

import java.lang.ref.WeakReference;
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

  /**
   * Each waiter's run, since a fresh one and its stores would push as much out of the cache as a
   * scout brings in. Weak, so that it costs a thread that has stopped scouting nothing.
   */
  private static final ThreadLocal<@Nullable WeakReference<Run>> SPARE = new ThreadLocal<>();

  /** Why the scout ended; null while it runs. */
  private @Nullable String ending;

  private @Nullable Object lock;
  private @Nullable BooleanSupplier waitIsOver;
  private final boolean mayCompile;

  private int stepsLeft = MAX_STEPS;
  private long bytesLeft = MAX_BYTES;
  private int holds = 1;
  private @Nullable Consumer<Run> missingStep;

  /** Depends on every value loaded, so that the JIT cannot drop a load as unused. */
  long sink;

  /** The array that this run allocated last: the only memory outside it that it may write. */
  @Nullable Object newestArray;

  /**
   * Prepares a run.
   *
   * @param lock the lock or barrier at which the thread waits
   * @param mayCompile whether this thread compiles what is missing, as no waiter may
   */
  public Run(Object lock, BooleanSupplier waitIsOver, boolean mayCompile) {
    this.lock = lock;
    this.waitIsOver = waitIsOver;
    this.mayCompile = mayCompile;
  }

  /**
   * Returns the calling thread's own run, which may not compile. {@link #recycle} it afterwards.
   */
  public static Run ofWaiter(Object lock, BooleanSupplier waitIsOver) {
    WeakReference<Run> spare = SPARE.get();
    Run run = spare == null ? null : spare.get();
    if (run == null || run.lock != null) { // the second: a stack overflow kept it from recycling
      run = new Run(lock, waitIsOver, false);
      SPARE.set(new WeakReference<>(run));
    }
    run.lock = lock;
    run.waitIsOver = waitIsOver;
    return run;
  }

  /** Makes this run as good as new, and lets go of the program's objects. */
  public void recycle() {
    clearStores();
    ending = null;
    missingStep = null;
    newestArray = null;
    waitIsOver = null;
    stepsLeft = MAX_STEPS;
    bytesLeft = MAX_BYTES;
    holds = 1;
    lock = null;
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
    if (someLock == lock) {
      holds++;
    }
  }

  void pretendToUnlock(Object someLock) {
    if (someLock == lock && --holds == 0) {
      end(Endings.UNLOCK);
    }
  }

  private boolean poll() {
    if (stepsLeft <= 0) {
      end(Endings.STEPS);
    } else if (waitIsOver != null && waitIsOver.getAsBoolean()) {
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
