package io.txsync.stm.runtime;

import org.jspecify.annotations.Nullable;

/**
 * The actions that one attempt has put off until its outcome is known. Only adding one allocates,
 * and moving one between the lists makes no call, since a full heap or stack may be the very reason
 * for a rollback.
 */
final class Hooks {
  private static final class Hook {
    final Runnable action;
    final boolean onCommit;
    @Nullable Hook next;

    Hook(Runnable action, boolean onCommit, @Nullable Hook next) {
      this.action = action;
      this.onCommit = onCommit;
      this.next = next;
    }
  }

  /** The hooks of blocks that may yet commit, newest first. */
  private @Nullable Hook pending;

  private int pendingCount;

  /** The hooks whose block has ended as they ask, in the order in which to run them. */
  private @Nullable Hook firstDue;

  private @Nullable Hook lastDue;

  void add(Runnable action, boolean onCommit) {
    pending = new Hook(action, onCommit, pending);
    pendingCount++;
  }

  boolean isEmpty() {
    return pending == null && firstDue == null;
  }

  /** A mark to {@link #rollBack} to. */
  int mark() {
    return pendingCount;
  }

  /** Settles the hooks added since {@code mark}, whose block has been rolled back. */
  void rollBack(int mark) {
    for (Hook hook = pending; hook != null && pendingCount > mark; hook = pending) {
      pending = hook.next;
      pendingCount--;
      if (!hook.onCommit) {
        hook.next = null;
        if (lastDue == null) {
          firstDue = hook;
        } else {
          lastDue.next = hook;
        }
        lastDue = hook;
      }
    }
  }

  /**
   * Runs and forgets all the hooks that the outcome calls for, whatever any of them throws.
   *
   * @param failure what the transaction is about to throw, if anything
   * @return that or else the first hook's exception, with the later ones suppressed
   */
  @Nullable Throwable run(boolean committed, @Nullable Throwable failure) {
    if (!committed) {
      rollBack(0);
    }
    Hook oldestFirst = null;
    for (Hook hook = pending; hook != null; hook = pending) {
      pending = hook.next;
      if (hook.onCommit) {
        hook.next = oldestFirst;
        oldestFirst = hook;
      }
    }
    if (lastDue != null) {
      lastDue.next = oldestFirst;
    } else if (oldestFirst != null) {
      firstDue = oldestFirst;
    }
    pendingCount = 0;
    lastDue = null;
    Throwable first = failure;
    for (Hook hook = firstDue; hook != null; hook = firstDue) {
      firstDue = hook.next;
      try {
        hook.action.run();
      } catch (Throwable thrown) {
        first = combine(first, thrown);
      }
    }
    return first;
  }

  private static Throwable combine(@Nullable Throwable first, Throwable later) {
    if (first == null || first == later) {
      return later;
    }
    try {
      first.addSuppressed(later);
    } catch (OutOfMemoryError noRoom) {
      // The remaining hooks matter more than this report.
    }
    return first;
  }
}
