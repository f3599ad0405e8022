package io.txsync.stm.runtime;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The actions that one attempt has put off until its outcome is known. */
final class Hooks {
  private record Hook(Runnable action, boolean onCommit) {}

  /** The hooks of blocks that may yet commit, oldest first. */
  private final List<Hook> pending = new ArrayList<>(0);

  /** The rollback hooks of blocks that will not, in the order in which to run them. */
  private final List<Runnable> due = new ArrayList<>(0);

  void add(Runnable action, boolean onCommit) {
    pending.add(new Hook(action, onCommit));
  }

  /** A mark to {@link #rollBack} to. */
  int mark() {
    return pending.size();
  }

  /** Settles the hooks added since {@code mark}, whose block has been rolled back. */
  void rollBack(int mark) {
    while (pending.size() > mark) {
      Hook hook = pending.remove(pending.size() - 1);
      if (!hook.onCommit()) {
        due.add(hook.action());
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
    for (Hook hook : pending) {
      if (hook.onCommit()) {
        due.add(hook.action());
      }
    }
    pending.clear();
    Throwable first = failure;
    for (Runnable action : due) {
      try {
        action.run();
      } catch (Throwable thrown) {
        if (first == null) {
          first = thrown;
        } else if (first != thrown) {
          first.addSuppressed(thrown);
        }
      }
    }
    due.clear();
    return first;
  }
}
