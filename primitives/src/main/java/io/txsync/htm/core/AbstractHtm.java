package io.txsync.htm.core;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.stm.runtime.Suspension;
import io.txsync.stm.runtime.Transactions;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All of {@link Htm}, for a back end that supplies the {@link Attempt}s. */
public abstract class AbstractHtm implements Htm {
  /** For back ends. */
  protected AbstractHtm() {}

  /** Returns an attempt that the calling thread is about to start. */
  protected abstract Attempt newAttempt(boolean alwaysAbort);

  @Override
  public final int begin(Runnable body) {
    return run(body, false);
  }

  @Override
  public final int beginAlwaysAbort(Runnable body) {
    return run(body, true);
  }

  @Override
  public final void commit() {
    Attempt attempt = Attempt.current();
    if (attempt == null) {
      throw new IllegalStateException("commit was called outside a transaction");
    }
    attempt.commitExplicitly();
  }

  @Override
  public final void abort(int code) {
    abortWith(HtmStatus.explicit(code));
  }

  @Override
  public final void unfriendlyInstruction() {
    abortWith(0);
  }

  @Override
  public final boolean inTransaction() {
    return Attempt.current() != null;
  }

  @Override
  public final boolean isAlwaysAbort() {
    Attempt attempt = Attempt.current();
    return attempt != null && attempt.cannotCommit();
  }

  @Override
  public final <T extends @Nullable Object> T loadNonTransactionally(Supplier<T> loads) {
    Objects.requireNonNull(loads, "loads");
    Attempt attempt = Attempt.current();
    if (attempt == null) {
      return loads.get();
    }
    attempt.step(); // so that polling a cell in this way cannot go on for ever
    return Suspension.get(loads);
  }

  @Override
  public final void storeNonTransactionally(Runnable stores) {
    Objects.requireNonNull(stores, "stores");
    Attempt attempt = Attempt.current();
    if (attempt != null) {
      attempt.requireConsistency();
    }
    loadNonTransactionally(
        () -> {
          stores.run();
          return true;
        });
  }

  private int run(Runnable body, boolean alwaysAbort) {
    Objects.requireNonNull(body, "body");
    if (!Transactions.isActive()) {
      return newAttempt(alwaysAbort).runOutermost(body);
    }
    Attempt enclosing = Attempt.current();
    if (enclosing == null) {
      return 0;
    }
    enclosing.runNested(body, alwaysAbort);
    return HtmStatus.COMMITTED;
  }

  private static void abortWith(int status) {
    Attempt attempt = Attempt.current();
    if (attempt != null) {
      throw attempt.fail(status);
    }
  }
}
