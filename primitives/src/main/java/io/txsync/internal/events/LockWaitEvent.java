package io.txsync.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

@Name("txsync.LockWait")
@Label("Lock Wait")
@Category("TxSync")
@Description("A thread waited long for a lock")
@Threshold("20 ms") // as for the JDK's monitors and parks
final class LockWaitEvent extends Event implements Flight.LockWait {
  /** Only asked whether its kind is enabled, so that nothing is allocated if not. */
  private static final LockWaitEvent KIND = new LockWaitEvent();

  @Label("Call Site")
  @Nullable String site;

  @Label("Lock")
  @Nullable String lock;

  @Label("Holder")
  @Description("The name of the thread that held the lock when the wait began")
  @Nullable String holder;

  @Label("Acquired")
  boolean acquired;

  private final transient @Nullable Object awaited;

  LockWaitEvent() {
    this(null);
  }

  private LockWaitEvent(@Nullable Object awaited) {
    this.awaited = awaited;
  }

  static Flight.@Nullable LockWait start(Object lock, @Nullable Thread holder) {
    if (!KIND.isEnabled()) {
      return null;
    }
    LockWaitEvent event = new LockWaitEvent(lock);
    event.holder = holder == null ? null : holder.getName();
    event.begin();
    return event;
  }

  @Override
  public void finish(boolean acquired) {
    try {
      end();
      if (awaited != null && shouldCommit()) {
        Flight.requireStack();
        this.acquired = acquired;
        lock = Flight.nameOf(awaited);
        site = Caller.find().line();
        commit();
      }
    } catch (VirtualMachineError | LinkageError dropped) {
      // The caller may have the lock, and must return with it.
    }
  }
}
