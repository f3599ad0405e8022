package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.spi.InScout;
import io.txsync.stm.engine.Event;
import java.lang.invoke.MethodHandles;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A call that passes one key's value to a function and stores the result, as {@code compute} does.
 *
 * <p>The key is reserved, so its value needs no log, and nothing that happens to its neighbours can
 * rerun the function. The function runs in a transaction all the same. If that stays empty, the
 * result is stored afterwards. If not, storing it is the transaction's {@link LastStep}.
 *
 * <p>Most functions never use that transaction, so its start is <em>deferred</em> until the thread
 * next asks {@link Descriptors} for it. Only then is there an instance of this class.
 *
 * <p>What {@link ForeignCode} does on the function's thread is no part of the transaction.
 *
 * @param <V> the type of the result
 */
public final class FunctionCall<V extends @Nullable Object> {
  /** Linked now: the end of a deferred attempt may find no heap for that. */
  private static final Invoker<FunctionCall<?>, @Nullable Object> ATTEMPT = FunctionCall::attempt;

  static {
    StackRoom.initialize(MethodHandles.lookup(), Transactions.class, Completion.class);
  }

  private final KeyFunction<V> function;

  /** The depth of nesting at which the function's own code runs. Deeper blocks are its own. */
  int level;

  /** Null unless foreign code has overwritten a read of this attempt's. */
  @Nullable ForeignWrites foreignWrites;

  /** Null unless this attempt has looked a key up. */
  @Nullable LookUps lookUps;

  /** Whether the attempt has the key in its read log, so that the engine watches it. */
  boolean keyLogged;

  /** Whether it runs in a suspension, where {@link ForeignWrites} has to see every write. */
  private boolean isSuspending;

  private boolean prepared = true;
  private boolean stored;

  /** Whether the function has run already, in a deferred attempt, with one of these outcomes. */
  private boolean hasRun;

  private @Nullable Object returned;
  private @Nullable Throwable thrown;

  private FunctionCall(KeyFunction<V> function) {
    this.function = function;
  }

  /**
   * Makes the call with an attempt that starts at once, or as part of the caller's.
   *
   * @param joined makes it as part of the caller's transaction, with no reservation
   */
  @InScout(InScout.Effect.RUNS_BODY)
  public static <V extends @Nullable Object, F extends KeyFunction<V>> V run(
      F function, Invoker<F, V> joined) {
    Transaction transaction = Descriptors.own();
    if (!transaction.active) {
      return runAlone(function);
    }
    if (ForeignCode.isCaller(transaction)) {
      return Suspension.get(() -> run(function, joined));
    }
    FunctionCall<?> enclosing = transaction.function;
    if (enclosing == null || enclosing.level != transaction.openBlocks) {
      return Transactions.<F, V, RuntimeException>run(function, joined, null);
    }
    // A function that a function calls may run foreign code too. This takes as few frames as it
    // can, since a memoized recursion pays for them at each level.
    int level = enclosing.level;
    enclosing.level = level + 1;
    try {
      return Transactions.runNested(transaction, function, joined);
    } catch (Exception thrown) {
      throw Transactions.<RuntimeException>rethrow(thrown);
    } finally {
      enclosing.level = level;
    }
  }

  private static <V extends @Nullable Object> V runAlone(KeyFunction<V> function) {
    try {
      function.prepare();
      return new FunctionCall<>(function).runAttempts();
    } finally {
      function.release();
    }
  }

  /** Starts the attempt of a function that is already running. */
  static void startDeferred(Transaction transaction) {
    StackRoom.require(); // for getting from the function's return to the loop that ends attempts
    FunctionCall<?> call = new FunctionCall<>(Objects.requireNonNull(transaction.keyFunction));
    transaction.startAttempt(FunctionCall.class, null);
    call.begin(transaction);
    transaction.deferred = false;
  }

  Class<?> site() {
    return function.site();
  }

  /** Once the reservation is gone, aborts unless the key's value is current, and logs that. */
  void checkKey(Transaction transaction) {
    if (!keyLogged && !function.isReserved()) {
      logKey(transaction);
    }
  }

  void logKey(Transaction transaction) {
    if (foreignWrites != null) {
      foreignWrites.beforeAccess(transaction);
    }
    keyLogged = true;
    transaction.function = null; // these reads are the library's own
    try {
      if (!function.isCurrent()) {
        throw transaction.abort();
      }
    } finally {
      transaction.function = this;
    }
  }

  /** Outside a transaction: completes a call whose key is reserved and has been read. */
  public static <V extends @Nullable Object> V runPrepared(KeyFunction<V> function) {
    Transaction transaction = Descriptors.own();
    if (!transaction.canDeferAttempt()) {
      return new FunctionCall<>(function).runAttempts();
    }
    transaction.keyFunction = function;
    V result = runDeferred(transaction, function);
    return function.isShared() ? result : store(function, result);
  }

  /**
   * The thread's descriptor, if it is unused, and so can defer an attempt on the partitioned engine
   * while there is no listener.
   */
  public static @Nullable Transaction deferringDescriptor() {
    Transaction transaction = Descriptors.existing();
    return transaction == null
            || transaction.dirty // as it is throughout an attempt
            || transaction.deferred
            || transaction.delegate != null
            || transaction.extended != null
        ? null
        : transaction;
  }

  /**
   * Runs the function that {@code transaction} keeps, whose key is reserved and has been read. If
   * that starts the attempt, it {@linkplain KeyFunction#shareWith shares} the key, and this
   * completes the call. If not, the caller has to store the result.
   */
  @SuppressWarnings("NullAway") // the result is unused if the function has thrown
  public static <V extends @Nullable Object> V runDeferred(
      Transaction transaction, KeyFunction<V> function) {
    V result = null;
    Throwable failure = null;
    Descriptors.markBusy(transaction);
    transaction.deferred = true;
    try {
      result = runFunction(function);
    } catch (Throwable e) {
      failure = e;
    }
    if (!transaction.deferred) {
      @SuppressWarnings("unchecked") // it was made for this function
      FunctionCall<V> call = (FunctionCall<V>) Objects.requireNonNull(transaction.function);
      return call.finishDeferred(transaction, result, failure);
    }
    transaction.deferred = false;
    if (failure != null) {
      throw Transactions.<RuntimeException>rethrow(failure);
    }
    Descriptors.markIdle(transaction);
    Descriptors.retireIfAged(transaction);
    return result;
  }

  /** Stores the result of {@link #runDeferred}, or that of a new run if the key has changed. */
  public static <V extends @Nullable Object> V store(KeyFunction<V> function, V result) {
    return function.tryStoreUnlogged(result)
        ? result
        : new FunctionCall<>(function).storeOrRerun(result);
  }

  /** Hands an attempt that the function has started to the loop that commits or reruns it. */
  private V finishDeferred(
      Transaction transaction, @Nullable Object result, @Nullable Throwable failure) {
    hasRun = true;
    returned = result;
    thrown = failure;
    transaction.active = false;
    transaction.resumesAttempt = true;
    try {
      return runAttempts();
    } finally {
      if (transaction.resumesAttempt) { // there was no stack or heap to get to the loop
        transaction.resumesAttempt = false;
        transaction.function = null;
      }
    }
  }

  /** {@link ForeignCode} looks as far as a frame of this name. */
  private static <V extends @Nullable Object> V runFunction(KeyFunction<V> function) {
    return function.apply();
  }

  private V storeOrRerun(V result) {
    if (storeAtomically(result)) {
      return result;
    }
    prepare();
    return runAttempts();
  }

  private V runAttempts() {
    while (true) {
      @SuppressWarnings({"unchecked", "NullAway"}) // it is what attempt returned
      V result =
          (V)
              Transactions.<FunctionCall<?>, @Nullable Object, RuntimeException>run(
                  this, ATTEMPT, null);
      if (stored
          || (!isSuspending && function.tryStoreUnlogged(result))
          || storeAtomically(result)) {
        return result;
      }
      prepare();
    }
  }

  private V attempt() {
    Transaction transaction = Descriptors.own();
    if (!hasRun) {
      if (!prepared) {
        Suspension.get(this::prepare);
      }
      begin(transaction);
    }
    V result;
    try {
      result = hasRun ? takeOutcome() : runFunction(function);
    } finally {
      transaction.function = null;
      if (transaction.abortCause == Event.RETRY) {
        prepareToSleep(transaction);
      }
    }
    stored =
        transaction.reads.size() != 0
            || transaction.writes.size() != 0
            || transaction.extended != null;
    if (stored) {
      ExtendedState extended = transaction.extended();
      extended.reservations.add(function::release); // before any hook runs
      extended.lastStep = new LastStep(this, () -> tryStore(result));
    } else {
      transaction.uncounted = true;
    }
    return result;
  }

  private void begin(Transaction transaction) {
    prepared = false;
    keyLogged = false;
    foreignWrites = null;
    lookUps = null;
    isSuspending = transaction.parent != null;
    transaction.enterSlowPath();
    function.shareWith(transaction);
    transaction.function = this;
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // it is what the function returned
  private V takeOutcome() {
    hasRun = false;
    if (thrown != null) {
      throw Transactions.<RuntimeException>rethrow(thrown);
    }
    return (V) returned;
  }

  private boolean prepare() {
    function.prepare();
    prepared = true;
    return true;
  }

  /** A change to the key ends the sleep too, so its writers must not be kept waiting. */
  private void prepareToSleep(Transaction transaction) {
    transaction.abortCause = null;
    boolean overwritten = foreignWrites != null && foreignWrites.hasChanges();
    Error unused =
        transaction.abort((!overwritten && function.isCurrent()) ? Event.RETRY : Event.CONFLICT);
    function.release();
  }

  private boolean storeAtomically(V result) {
    return Transactions.<Boolean, RuntimeException>run(
        () -> {
          function.shareWith(Descriptors.own());
          return tryStore(result);
        },
        null);
  }

  private boolean tryStore(V result) {
    boolean current = function.isCurrent();
    if (current) {
      function.store(result);
    }
    return current;
  }
}
