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

  private static final MethodHandle LOOK_UP;
  private static final MethodHandle HAS_CLASS;

  static {
    try {
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      LOOK_UP = lookup.findVirtual(Gate.class, "lookUp", methodType(boolean.class, Object.class));
      HAS_CLASS =
          lookup.findStatic(
              Gate.class, "hasClass", methodType(boolean.class, Class.class, Object.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Gate's own methods", e);
    }
  }

  private final Class<?> owner;
  private final Hosts hosts;

  /** Racy, like the relinking: at worst a class is bound twice, or must be bound again. */
  private int boundClasses;

  Gate(Class<?> owner, Hosts hosts) {
    super(methodType(boolean.class, Object.class));
    this.owner = owner;
    this.hosts = hosts;
    setTarget(LOOK_UP.bindTo(this));
  }

  boolean lookUp(@Nullable Object receiver) throws Throwable {
    if (receiver == null) {
      return false; // the original call throws, with the JVM's own message
    }
    Class<?> type = receiver.getClass();
    MethodHandle wantsScout = hosts.get(type).wantsScout();
    if (boundClasses < MAX_BOUND_CLASSES && mayBind(type)) {
      boundClasses++;
      setTarget(MethodHandles.guardWithTest(HAS_CLASS.bindTo(type), wantsScout, getTarget()));
    }
    return (boolean) wantsScout.invokeExact(receiver);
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
