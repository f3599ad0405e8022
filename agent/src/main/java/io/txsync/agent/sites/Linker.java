package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.agent.compiler.Scout;
import io.txsync.internal.StackRoom;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Links the invokedynamic instructions of the rewritten sites. Compiles nothing. The first constant
 * of each instruction is the site's label.
 */
public final class Linker implements Function<Object[], CallSite> {
  /** {@code (lock)boolean}, with a {@link CallKind}, and the key of its helper method or "". */
  public static final String WANTS_SCOUT = "wantsScout";

  /**
   * {@code (lock, liveLocals...)}, with a {@link SiteSource}, a position and a {@link CallKind}.
   */
  public static final String SCOUTED_CALL = "scoutedCall";

  /** {@code (contendedMonitor, liveLocals...)void}, with a source and a position. */
  public static final String BEFORE_MONITOR = "beforeMonitor";

  /** {@code (null, liveLocals...)void}, with a source, a position and the helper method's key. */
  public static final String BEFORE_HELPER = "beforeHelper";

  /**
   * {@code (contendedMonitor, contendedMonitor, arguments...)void}, with the call's opcode, owner,
   * name and descriptor.
   */
  public static final String BEFORE_CALL = "beforeCall";

  private static final MethodHandle HOST_OF = Handles.of(Hosts.class, "of");
  private static final MethodHandle CALL_OF = Handles.of(Host.class, "scoutedCall");
  private static final MethodHandle RUN_AND_SPIN = Handles.of(ScoutCall.class, "runAndSpin");

  private static final MethodHandle ALWAYS =
      MethodHandles.dropArguments(MethodHandles.constant(boolean.class, true), 0, Object.class);

  private final Map<CallKind, Hosts> hosts = new EnumMap<>(CallKind.class);
  private final Map<String, HelperSignal> signals = new ConcurrentHashMap<>();
  private final AgentThread compiler = new AgentThread("txsync-agent-compiler");

  /** Ends the sites' rests. The compiler could be late, as it may wait for a class loader. */
  private final AgentThread timer = new AgentThread("txsync-agent-timer");

  private final boolean jdkLocks;
  private final Report report;

  private Linker(boolean jdkLocks, Report report) {
    this.jdkLocks = jdkLocks;
    this.report = report;
  }

  /**
   * Creates the linker, and starts the threads that will work for its sites.
   *
   * @throws LinkageError if the JDK's locks are wanted, and are not as the agent knows them
   */
  public static Linker start(Instrumentation instrumentation, boolean jdkLocks, Report report) {
    if (jdkLocks) {
      JdkLocks.load();
    }
    Linker linker = new Linker(jdkLocks, report);
    for (CallKind kind : CallKind.values()) {
      linker.hosts.put(kind, new Hosts(kind, instrumentation, jdkLocks, report));
    }
    linker.compiler.start();
    linker.timer.start();
    return linker;
  }

  /** Takes a bootstrap method's arguments: the caller, the name, the type and the constants. */
  @Override
  public CallSite apply(Object[] arguments) {
    StackRoom.requireMuch(); // an overflow could ruin a class of the JDK's that linking initializes
    Class<?> owner = ((Lookup) arguments[0]).lookupClass();
    String name = (String) arguments[1];
    MethodType type = (MethodType) arguments[2];
    Object[] constants = (Object[]) arguments[3];
    String label = (String) constants[0];
    if (name.equals(WANTS_SCOUT)) {
      String helper = (String) constants[2];
      HelperSignal signal = helper.isEmpty() ? null : signalOf(helper);
      if (signal != null) {
        report.noteHelper(label, signal);
      }
      return new Gate(owner, hostsFor(constants[1]), new SiteControl(report, label, timer), signal);
    }
    MethodHandle maker = makerFor(label, type, compilationFor(owner, name, constants));
    MethodHandle target =
        switch (name) {
          case SCOUTED_CALL -> scoutedCall(maker, hostsFor(constants[3]), type.returnType());
          case BEFORE_HELPER -> scoutIf(signalOf((String) constants[3]).subscribe(), label, maker);
          default -> scoutIf(ALWAYS, label, maker);
        };
    return new ConstantCallSite(target);
  }

  private static Supplier<Scout> compilationFor(Class<?> owner, String name, Object[] constants) {
    return () ->
        name.equals(BEFORE_CALL)
            ? SiteSource.compile(
                owner,
                new MethodInsnNode(
                    (Integer) constants[1],
                    (String) constants[2],
                    (String) constants[3],
                    (String) constants[4]))
            : SiteSource.compile(owner, (String) constants[1], (Integer) constants[2]);
  }

  private MethodHandle makerFor(String label, MethodType type, Supplier<Scout> compilation) {
    List<Class<?>> locals = type.parameterList().subList(1, type.parameterCount());
    Rehearsals rehearsals = new Rehearsals(compilation, compiler);
    return ScoutCall.maker(new Site(locals.size(), rehearsals, report, label), locals);
  }

  /** {@code host = hostOf(lock); host.scoutedCall()(lock, maker(host, lock, locals...))}. */
  private static MethodHandle scoutedCall(MethodHandle maker, Hosts hosts, Class<?> result) {
    MethodType scouted = methodType(result, Object.class, Supplier.class);
    MethodHandle call = MethodHandles.exactInvoker(scouted); // (handle, lock, scout)
    call = MethodHandles.filterArguments(call, 0, CALL_OF); // (host, lock, scout)
    call =
        MethodHandles.permuteArguments(
            call, methodType(result, Supplier.class, Host.class, Object.class), 1, 2, 0);
    Supplier<String> none = () -> "";
    MethodHandle scout =
        orIfNoRoom(
            maker.asType(maker.type().changeReturnType(Supplier.class)),
            MethodHandles.constant(Supplier.class, none));
    List<Class<?>> locals = maker.type().dropParameterTypes(0, 2).parameterList();
    call = MethodHandles.dropArguments(call, 3, locals); // (scout, host, lock, locals...)
    call = MethodHandles.foldArguments(call, scout); // (host, lock, locals...)
    return MethodHandles.foldArguments(call, HOST_OF.bindTo(hosts)); // (lock, locals...)
  }

  /** {@code if (control.admits(isBusy, lock)) maker(NONE, lock, locals...).runAndSpin()}. */
  private MethodHandle scoutIf(MethodHandle isBusy, String label, MethodHandle maker) {
    MethodHandle scout =
        MethodHandles.filterReturnValue(
            maker.bindTo(Host.NONE), MethodHandles.insertArguments(RUN_AND_SPIN, 1, jdkLocks));
    return MethodHandles.guardWithTest(
        new SiteControl(report, label, timer).asTest(isBusy),
        orIfNoRoom(scout, MethodHandles.zero(void.class)),
        MethodHandles.empty(scout.type()));
  }

  /** A program that has run out of heap or stack may still be able to take its lock. */
  private static MethodHandle orIfNoRoom(MethodHandle wanted, MethodHandle instead) {
    return MethodHandles.catchException(
        wanted,
        VirtualMachineError.class,
        MethodHandles.dropArguments(instead, 0, VirtualMachineError.class));
  }

  private Hosts hostsFor(Object kind) {
    return Objects.requireNonNull(hosts.get(CallKind.valueOf((String) kind)));
  }

  private HelperSignal signalOf(String helper) {
    return signals.computeIfAbsent(helper, unused -> new HelperSignal());
  }
}
