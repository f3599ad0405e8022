package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.agent.sandbox.Locals;
import io.txsync.agent.sandbox.Run;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The scout for one call: a site, a lock and the locals. Each thread reuses one, since garbage
 * would push as much out of the cache as a scout brings in.
 */
final class ScoutCall implements Supplier<String> {
  private static final MethodHandle BEGIN = Handles.of(ScoutCall.class, "begin");
  private static final MethodHandle WITH_REF = Handles.of(ScoutCall.class, "withRef");
  private static final MethodHandle WITH_BITS = Handles.of(ScoutCall.class, "withBits");
  private static final MethodHandle WITH_FLOAT = Handles.of(ScoutCall.class, "withFloat");
  private static final MethodHandle WITH_DOUBLE = Handles.of(ScoutCall.class, "withDouble");

  /**
   * A thread replaces its object after this many scouts. A concurrent collector never frees one
   * that is in constant use, nor the locals of other sites that are left in it.
   */
  private static final int MAX_USES = 1 << 16;

  /** Weak, so that an idle thread keeps nothing alive, and need not clear it. */
  private static final ThreadLocal<@Nullable WeakReference<ScoutCall>> OWN = new ThreadLocal<>();

  final Run run = new Run(false);
  final Locals locals = new Locals();

  Host host = Host.NONE;
  @Nullable Object lock;

  private Site site;
  private int uses;

  /** A linear congruential sequence. The thread's own generator is the program's to use. */
  private int random = System.identityHashCode(this);

  private ScoutCall(Site site) {
    this.site = site;
  }

  /** {@code (Host, Object lock, locals...)ScoutCall}, for locals of these erased types. */
  static MethodHandle maker(Site site, List<Class<?>> types) {
    MethodHandle maker = BEGIN.bindTo(site);
    for (int i = 0; i < types.size(); i++) {
      Class<?> type = types.get(i);
      MethodHandle setter =
          MethodHandles.insertArguments(setterFor(type), 1, i)
              .asType(methodType(ScoutCall.class, ScoutCall.class, type));
      maker = MethodHandles.collectArguments(setter, 0, maker);
    }
    return maker;
  }

  @SuppressWarnings("ReferenceEquality") // the same host saves a store, and an equal one does not
  static ScoutCall begin(Site site, Host host, @Nullable Object lock) {
    WeakReference<ScoutCall> own = OWN.get();
    ScoutCall call = own == null ? null : own.get();
    if (call == null || ++call.uses == MAX_USES) {
      call = new ScoutCall(site);
      OWN.set(new WeakReference<>(call));
    }
    call.locals.reserve(site.localCount);
    // These seldom change, and a load costs less than the collector's barriers on a store.
    if (call.site != site) {
      call.site = site;
    }
    if (call.host != host) {
      call.host = host;
    }
    if (call.lock != lock) {
      call.lock = lock;
    }
    return call;
  }

  ScoutCall withRef(int index, @Nullable Object ref) {
    locals.setRef(index, ref);
    return this;
  }

  ScoutCall withBits(int index, long bits) {
    locals.setBits(index, bits);
    return this;
  }

  ScoutCall withFloat(int index, float value) {
    return withBits(index, Float.floatToRawIntBits(value));
  }

  ScoutCall withDouble(int index, double value) {
    return withBits(index, Double.doubleToRawLongBits(value));
  }

  /** True once in {@code period} calls, at random, or sites that take turns could be left out. */
  boolean isSampleDue(int period) {
    random = 1_664_525 * random + 1_013_904_223;
    return (random >>> Short.SIZE) % period == 0;
  }

  /** Runs the scout, and returns what ended it. */
  @Override
  public String get() {
    return site.run(this);
  }

  /** Runs the scout of a thread that is about to take a monitor, or to call a helper method. */
  void runAndSpin(boolean jdkLocks) throws Throwable {
    String unused = get();
    if (jdkLocks && lock == null) {
      JdkLocks.spinWhileWarm(run.lock());
    }
  }

  private static MethodHandle setterFor(Class<?> type) {
    if (type == float.class) {
      return WITH_FLOAT;
    } else if (type == double.class) {
      return WITH_DOUBLE;
    }
    return type.isPrimitive() ? WITH_BITS : WITH_REF;
  }
}
