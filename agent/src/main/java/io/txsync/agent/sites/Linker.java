package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import java.lang.instrument.Instrumentation;
import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;

/** Links the two invokedynamic instructions of a rewritten call. Compiles nothing. */
public final class Linker implements Function<Object[], CallSite> {
  /** {@code (receiver)boolean}. Its constant is the name of a {@link CallKind}. */
  public static final String WANTS_SCOUT = "wantsScout";

  /**
   * {@code (receiver, liveLocals...)}. Its constants are the kind, a label, a source, an ordinal.
   */
  public static final String SCOUTED_CALL = "scoutedCall";

  private final Map<CallKind, Hosts> hosts = new EnumMap<>(CallKind.class);
  private final CompilerThread compiler = new CompilerThread();
  private final Report report;

  private Linker(Report report) {
    this.report = report;
  }

  /** Creates the linker, and starts the thread that will compile for its sites. */
  public static Linker start(Instrumentation instrumentation, boolean jdkLocks, Report report) {
    Linker linker = new Linker(report);
    for (CallKind kind : CallKind.values()) {
      linker.hosts.put(kind, new Hosts(kind, instrumentation, jdkLocks, report));
    }
    linker.compiler.start();
    return linker;
  }

  /** Takes a bootstrap method's arguments: the caller, the name, the type and the constants. */
  @Override
  public CallSite apply(Object[] arguments) {
    Class<?> owner = ((Lookup) arguments[0]).lookupClass();
    Object[] constants = (Object[]) arguments[3];
    CallKind kind = CallKind.valueOf((String) constants[0]);
    Hosts kindsHosts = Objects.requireNonNull(hosts.get(kind));
    if (arguments[1].equals(WANTS_SCOUT)) {
      return new Gate(owner, kindsHosts);
    }
    Site site =
        new Site(
            owner,
            (String) constants[2],
            (Integer) constants[3],
            compiler,
            report.tallyOf((String) constants[1]));
    try {
      return new ConstantCallSite(scoutedCall(site, kind, kindsHosts, (MethodType) arguments[2]));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the agent's own methods", e);
    }
  }

  /**
   * Composes {@code host = hostOf(lock); host.scoutedCall()(lock, site.scoutFor(host, lock,
   * locals))}.
   */
  private static MethodHandle scoutedCall(Site site, CallKind kind, Hosts hosts, MethodType type)
      throws ReflectiveOperationException {
    Lookup lookup = MethodHandles.lookup();
    MethodHandle hostOf =
        lookup.findVirtual(Hosts.class, "of", methodType(Host.class, Object.class)).bindTo(hosts);
    MethodHandle callOf =
        lookup.findVirtual(Host.class, "scoutedCall", methodType(MethodHandle.class));
    MethodType scoutType = methodType(Supplier.class, Host.class, Object.class, Object[].class);
    MethodHandle scoutFor = lookup.findVirtual(Site.class, "scoutFor", scoutType).bindTo(site);

    MethodHandle call = MethodHandles.exactInvoker(kind.scoutedType()); // (handle, lock, scout)
    call = MethodHandles.filterArguments(call, 0, callOf); // (host, lock, scout)
    call = MethodHandles.collectArguments(call, 2, scoutFor); // (host, lock, host, lock, locals)
    call =
        MethodHandles.permuteArguments(
            call, scoutType.changeReturnType(kind.result), 0, 1, 0, 1, 2);
    call = MethodHandles.foldArguments(call, hostOf); // (lock, locals)
    return call.asCollector(Object[].class, type.parameterCount() - 1).asType(type);
  }
}
