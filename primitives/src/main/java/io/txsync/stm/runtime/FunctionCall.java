package io.txsync.stm.runtime;

import io.txsync.internal.spi.InScout;
import io.txsync.stm.engine.Event;
import org.jspecify.annotations.Nullable;

/**
 * A call that passes one key's value to a function and stores the result, as {@code compute} does.
 *
 * <p>The key is reserved, so its value needs no log, and nothing that happens to its neighbours can
 * rerun the function. The function runs in a transaction all the same. If that stays empty, the
 * result is stored afterwards. If not, storing it is the transaction's {@link LastStep}.
 *
 * <p>What {@link ForeignCode} does on the function's thread is no part of that transaction.
 *
 * @param <V> the type of the result
 */
public abstract class FunctionCall<V extends @Nullable Object> {
  /** The class of the user's function. */
  final Class<?> site;

  /** The depth of nesting at which the function's own code runs. Deeper blocks are its own. */
  int level;

  /** Null unless foreign code has overwritten a read of this attempt's. */
  @Nullable ForeignWrites foreignWrites;

  /** Whether it runs in a suspension, where {@link ForeignWrites} has to see every write. */
  private boolean isSuspending;

  private boolean prepared;
  private boolean stored;

  /** Whether the attempt has the key in its read log, so that the engine watches it. */
  private boolean keyLogged;

  /** For the maps. */
  protected FunctionCall(Object function) {
    this.site = function.getClass();
  }

  /**
   * Makes the call.
   *
   * @param joined makes it as part of the caller's transaction, with no reservation
   */
  @InScout(InScout.Effect.RUNS_BODY)
  public static <V extends @Nullable Object, C extends FunctionCall<V>> V run(
      C call, Invoker<C, V> joined) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      return ((FunctionCall<V>) call).runReserved();
    }
    if (ForeignCode.isCaller(transaction)) {
      return Suspension.get(() -> run(call, joined));
    }
    FunctionCall<?> enclosing = transaction.function;
    if (enclosing == null || enclosing.level != transaction.openBlocks) {
      return Transactions.<C, V, RuntimeException>run(call, joined, null);
    }
    int level = enclosing.level;
    enclosing.level = level + 1; // a function that a function calls may run foreign code too
    try {
      return Transactions.<C, V, RuntimeException>run(
          call, same -> runFunction(same, joined), null);
    } finally {
      enclosing.level = level;
    }
  }

  /** Outside a transaction: reserves the key, unless it is still reserved, and reads its value. */
  protected abstract void prepare();

  /** Whether no other has taken the key over. */
  protected abstract boolean isReserved();

  /** Lets {@code transaction} write the reserved key. */
  protected abstract void shareWith(Object transaction);

  /** Runs the function on the value that was read. */
  protected abstract V apply();

  /** In a transaction: reads the key, and tells whether its committed value is still that one. */
  protected abstract boolean isCurrent();

  /** In a transaction: stores the result. */
  protected abstract void store(V result);

  /**
   * Outside a transaction: stores the result if the value is current. It may fail for any reason.
   */
  protected abstract boolean tryStoreUnlogged(V result);

  /** Gives the reservation up, if there is one. */
  protected abstract void release();

  /** Once the reservation is gone, aborts unless the key's value is current, and logs that. */
  final void checkKey(Transaction transaction) {
    if (!keyLogged && !isReserved()) {
      logKey(transaction);
    }
  }

  final void logKey(Transaction transaction) {
    if (foreignWrites != null) {
      foreignWrites.beforeAccess(transaction);
    }
    keyLogged = true;
    transaction.function = null; // these reads are the library's own
    try {
      if (!isCurrent()) {
        throw transaction.abort();
      }
    } finally {
      transaction.function = this;
    }
  }

  /** {@link ForeignCode} looks as far as this frame. */
  private static <C, V extends @Nullable Object> V runFunction(C call, Invoker<C, V> invoker)
      throws Exception {
    return invoker.invoke(call);
  }

  private V runReserved() {
    try {
      while (true) {
        prepare();
        prepared = true;
        V result =
            Transactions.<FunctionCall<V>, V, RuntimeException>run(
                this, FunctionCall::attempt, null);
        if (stored || (!isSuspending && tryStoreUnlogged(result)) || storeAtomically(result)) {
          return result;
        }
      }
    } finally {
      release();
    }
  }

  private V attempt() throws Exception {
    Transaction transaction = Descriptors.own();
    if (!prepared) {
      Suspension.get(this::prepareAgain);
    }
    prepared = false;
    keyLogged = false;
    foreignWrites = null;
    isSuspending = transaction.parent != null;
    shareWith(transaction);
    transaction.useLogs();
    transaction.slowPath = true;
    transaction.function = this;
    V result;
    try {
      result = FunctionCall.<FunctionCall<V>, V>runFunction(this, FunctionCall::apply);
    } finally {
      transaction.function = null;
      if (transaction.abortCause == Event.RETRY) {
        prepareToSleep(transaction);
      }
    }
    if (transaction.reads.size() == 0
        && transaction.writes.size() == 0
        && transaction.extended == null) {
      transaction.uncounted = true;
    } else {
      ExtendedState extended = transaction.extended();
      extended.reservations.add(this::release); // before any hook runs
      extended.lastStep = () -> tryStore(result);
      stored = true;
    }
    return result;
  }

  private boolean prepareAgain() {
    prepare();
    return true;
  }

  /** A change to the key ends the sleep too, so its writers must not be kept waiting. */
  private void prepareToSleep(Transaction transaction) {
    transaction.abortCause = null;
    boolean overwritten = foreignWrites != null && foreignWrites.hasChanges();
    Error unused = transaction.abort((!overwritten && isCurrent()) ? Event.RETRY : Event.CONFLICT);
    release();
  }

  private boolean storeAtomically(V result) {
    return Transactions.<Boolean, RuntimeException>run(
        () -> {
          shareWith(Descriptors.own());
          return tryStore(result);
        },
        null);
  }

  private boolean tryStore(V result) {
    boolean current = isCurrent();
    if (current) {
      store(result);
    }
    return current;
  }
}
