package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.internal.spi.ScoutPoll;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Finds the {@link Host} of each class for one kind of call. The program brings its own copies of
 * the library, in any loader or module, so the agent knows its classes by name alone.
 */
final class Hosts extends ClassValue<Host> {
  private static final String SCOUTING_LOCKS = "io.txsync.locks.Aahtm";
  private static final String SCOUTING_BARRIER = "io.txsync.barriers.AahtmBarrier";

  private final CallKind kind;
  private final Instrumentation instrumentation;
  private final boolean jdkLocks;
  private final Report report;

  Hosts(CallKind kind, Instrumentation instrumentation, boolean jdkLocks, Report report) {
    this.kind = kind;
    this.instrumentation = instrumentation;
    this.jdkLocks = jdkLocks;
    this.report = report;
  }

  Host of(Object receiver) {
    return get(receiver.getClass());
  }

  @Override
  protected Host computeValue(Class<?> type) {
    try {
      if (kind == CallKind.AWAIT) {
        return type.getName().equals(SCOUTING_BARRIER) ? ours(type) : Host.none(kind);
      } else if (type.getName().startsWith(SCOUTING_LOCKS)) {
        return ours(type);
      } else if (jdkLocks && ReentrantLock.class.isAssignableFrom(type)) {
        return JdkLocks.host(kind);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      report.untouched(type.getName(), "its version does not match the agent's: " + e);
    }
    return Host.none(kind);
  }

  private Host ours(Class<?> type) throws ReflectiveOperationException {
    Lookup lookup = lookupIn(type);
    Class<?> poll = Class.forName(ScoutPoll.class.getName(), true, type.getClassLoader());
    open(poll);
    BooleanSupplier waitIsOver = (BooleanSupplier) poll.getConstructor().newInstance();
    return new Host(wantsScout(lookup, type), scoutedCall(lookup, type), waitIsOver);
  }

  private static MethodHandle wantsScout(Lookup lookup, Class<?> type)
      throws ReflectiveOperationException {
    return lookup
        .findVirtual(type, "wantsScout", methodType(boolean.class))
        .asType(methodType(boolean.class, Object.class));
  }

  private MethodHandle scoutedCall(Lookup lookup, Class<?> type)
      throws ReflectiveOperationException {
    return lookup
        .findVirtual(type, kind.methodName, methodType(kind.result, Supplier.class))
        .asType(kind.scoutedType());
  }

  private Lookup lookupIn(Class<?> type) throws IllegalAccessException {
    open(type);
    return MethodHandles.privateLookupIn(type, MethodHandles.lookup());
  }

  private void open(Class<?> type) {
    Map<String, Set<Module>> opens = Map.of(type.getPackageName(), Set.of(Hosts.class.getModule()));
    instrumentation.redefineModule(type.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
  }
}
