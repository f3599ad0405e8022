package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.agent.compiler.Lifetimes;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import org.jspecify.annotations.Nullable;

/**
 * The question that a rewritten call asks first: does this receiver want a scout? The answer for
 * each class seen is bound into the call site, so that the JIT drops it for a class that never
 * does.
 */
final class Gate extends MutableCallSite {
  /** Each relink discards the caller's JIT code, so further classes are looked up at every call. */
  private static final int MAX_BOUND_CLASSES = 4;

  private static final MethodHandle LOOK_UP = Handles.of(Gate.class, "lookUp");
  private static final MethodHandle HAS_CLASS = Handles.of(Gate.class, "hasClass");

  private final Class<?> owner;
  private final Hosts hosts;
  private final SiteControl control;

  /** Null unless the call is in a method that returns with the lock held. */
  private final @Nullable HelperSignal signal;

  /** Racy, like the relinking: at worst a class is bound twice, or must be bound again. */
  private int boundClasses;

  Gate(Class<?> owner, Hosts hosts, SiteControl control, @Nullable HelperSignal signal) {
    super(methodType(boolean.class, Object.class));
    this.owner = owner;
    this.hosts = hosts;
    this.control = control;
    this.signal = signal;
    setTarget(LOOK_UP.bindTo(this));
  }

  boolean lookUp(@Nullable Object receiver) throws Throwable {
    if (receiver == null) {
      return false; // the original call throws, with the JVM's own message
    }
    Host host;
    try {
      host = bind(receiver.getClass());
    } catch (VirtualMachineError noRoom) {
      return false; // the original call may need none
    }
    if (host.decider() == Host.Decider.NOBODY
        || (signal != null && signal.diverts(host.isBusy(), receiver))) {
      return false;
    }
    return host.decider() == Host.Decider.SITE
        ? control.admits(host.isBusy(), receiver)
        : (boolean) host.isBusy().invokeExact(receiver);
  }

  private Host bind(Class<?> type) {
    Host host = hosts.get(type);
    if (boundClasses < MAX_BOUND_CLASSES && mayBind(type)) {
      setTarget(MethodHandles.guardWithTest(HAS_CLASS.bindTo(type), answerFor(host), getTarget()));
      boundClasses++;
    }
    return host;
  }

  /** What {@link #lookUp} does for one host, with all else as constants. */
  private MethodHandle answerFor(Host host) {
    MethodHandle answer =
        host.decider() == Host.Decider.SITE ? control.asTest(host.isBusy()) : host.isBusy();
    return signal == null || host.decider() == Host.Decider.NOBODY
        ? answer
        : MethodHandles.guardWithTest(signal.asTest(host.isBusy()), Handles.NEVER, answer);
  }

  private boolean mayBind(Class<?> type) {
    try {
      return Lifetimes.outlives(type, owner);
    } catch (SecurityException loadersAreHidden) {
      return false;
    }
  }

  static boolean hasClass(Class<?> type, @Nullable Object receiver) {
    return receiver != null && receiver.getClass() == type;
  }
}
