package io.txsync.agent.sites;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.BooleanSupplier;

/**
 * How one kind of call scouts on one class of lock or barrier.
 *
 * @param wantsScout {@code (Object)boolean}: whether to make the scouted call, not the original
 * @param scoutedCall of {@link CallKind#scoutedType}. It is made of method handles up to the point
 *     where it blocks, so that the agent leaves no frame in a stack trace
 * @param waitIsOver polled by a running scout
 */
record Host(MethodHandle wantsScout, MethodHandle scoutedCall, BooleanSupplier waitIsOver) {
  static final BooleanSupplier NEVER = () -> false;

  /** For the classes that do not scout. */
  static Host none(CallKind kind) {
    MethodHandle no = MethodHandles.empty(MethodType.methodType(boolean.class, Object.class));
    return new Host(no, MethodHandles.empty(kind.scoutedType()), NEVER);
  }
}
