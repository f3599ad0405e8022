package io.txsync.agent.sites;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * How one kind of call scouts on one class of lock or barrier.
 *
 * @param isBusy {@code (Object)boolean}: whether the caller would wait, or the lock wants a scout
 *     for another reason
 * @param scoutedCall of {@link CallKind#scoutedType}. It is made of method handles up to the point
 *     where it blocks, so that the agent leaves no frame in a stack trace
 * @param waitIsOver polled by a running scout
 * @param tuner null unless the lock decides, and may have a tuner
 */
record Host(
    Decider decider,
    MethodHandle isBusy,
    MethodHandle scoutedCall,
    BooleanSupplier waitIsOver,
    @Nullable LockTuner tuner) {
  static final BooleanSupplier NEVER = () -> false;

  /** For the sites that call no lock. */
  static final Host NONE = none(CallKind.LOCK);

  /** Who decides whether a busy lock gets a scout. */
  enum Decider {
    NOBODY,
    LOCK,
    SITE
  }

  /** For the classes that do not scout. */
  static Host none(CallKind kind) {
    return new Host(
        Decider.NOBODY, Handles.NEVER, MethodHandles.empty(kind.scoutedType()), NEVER, null);
  }
}
