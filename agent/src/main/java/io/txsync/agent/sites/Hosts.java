package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.internal.ThroughputTuner;
import io.txsync.internal.spi.ScoutPoll;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.util.Map;
import java.util.Set;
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
      } else if (jdkLocks) {
        return JdkLocks.host(type, kind);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      report.untouched(type.getName(), "its version does not match the agent's: " + e);
    }
    return Host.none(kind);
  }

  private Host ours(Class<?> type) throws ReflectiveOperationException {
    Lookup lookup = lookupIn(type);
    if (kind.methodName == null) {
      return JdkLocks.scoutingBefore(kind, wantsScout(lookup, type));
    }
    Class<?> poll = theirs(ScoutPoll.class, type);
    open(poll);
    return new Host(
        Host.Decider.LOCK,
        wantsScout(lookup, type),
        lookup
            .findVirtual(type, kind.methodName, methodType(kind.result, Supplier.class))
            .asType(kind.scoutedType()),
        (BooleanSupplier) poll.getConstructor().newInstance(),
        kind == CallKind.AWAIT
            ? null
            : LockTuner.find(lookup, lookupIn(theirs(ThroughputTuner.class, type))));
  }

  /** The class of that name in the program's copy of the library. */
  private static Class<?> theirs(Class<?> own, Class<?> lock) throws ClassNotFoundException {
    return Class.forName(own.getName(), true, lock.getClassLoader());
  }

  private static MethodHandle wantsScout(Lookup lookup, Class<?> type)
      throws ReflectiveOperationException {
    return lookup
        .findVirtual(type, "wantsScout", methodType(boolean.class))
        .asType(methodType(boolean.class, Object.class));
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
