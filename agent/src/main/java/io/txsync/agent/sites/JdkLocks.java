package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.internal.Threads;
import io.txsync.internal.ThroughputTuner;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Adaptive scouting in front of a {@link ReentrantLock}: the AAHTM paper's pthread variant. A
 * thread scouts, spins until the lock looks free, and then makes the call that the program wrote,
 * so the lock itself and any override of its methods work as ever.
 */
final class JdkLocks {
  /** Twice what a warm section of a few cache misses takes; parking then costs about as much. */
  private static final long WARM_SPIN_NANOS = 5_000;

  /** A power of two. Contended locks that collide here lose what was learned, and nothing else. */
  private static final int SLOTS = 1024;

  private static final AtomicReferenceArray<@Nullable Contended> CONTENDED =
      new AtomicReferenceArray<>(SLOTS);

  // ReentrantLock's own versions: a subclass's are the program's code, which it did not call here.
  private static final MethodHandle IS_LOCKED = unoverridden("isLocked");
  private static final MethodHandle IS_HELD = unoverridden("isHeldByCurrentThread");

  /**
   * Whether calls look their lock up in the table, which halves the speed of the shortest sections.
   * A lock that stops being measured clears this, and each waiter for one that is measured sets it.
   * Racy: until then, another lock's calls are not counted and do not scout ahead; and it stays set
   * if waits end during a measurement. The look-up also slows the epochs without scouts, so a close
   * verdict leans toward them.
   */
  private static boolean measuring;

  /** What is known about a lock that has been contended. */
  private static final class Contended extends WeakReference<Object> {
    /** Guarded by the lock. */
    final ThroughputTuner tuner = new ThroughputTuner(System::nanoTime);

    volatile boolean ahead;

    /** Until then the lock is neither measured nor scouted for. Written by the holder. */
    volatile long restsUntilNanos;

    /** Spares the clock to waiters for a lock that does not rest. Written by the holder. */
    volatile boolean resting;

    // Racy: a lost update blurs one measurement.
    int ticks;
    boolean waited;

    Contended(Object lock) {
      super(lock);
    }

    boolean isResting() {
      return resting && System.nanoTime() - restsUntilNanos < 0;
    }
  }

  private JdkLocks() {}

  static Host host(CallKind kind) throws ReflectiveOperationException {
    Lookup lookup = MethodHandles.lookup();
    MethodHandle call =
        lookup
            .findVirtual(ReentrantLock.class, kind.methodName, methodType(void.class))
            .asType(methodType(void.class, Object.class));
    MethodHandle acquired =
        lookup.findStatic(JdkLocks.class, "acquired", methodType(void.class, Object.class));
    MethodHandle callThenRecord =
        MethodHandles.dropArguments(MethodHandles.foldArguments(acquired, call), 1, Supplier.class);
    return new Host(
        lookup.findStatic(JdkLocks.class, "wantsScout", methodType(boolean.class, Object.class)),
        MethodHandles.foldArguments(
            callThenRecord, lookup.findStatic(JdkLocks.class, "scout", kind.scoutedType())),
        Host.NEVER);
  }

  static boolean wantsScout(Object receiver) throws Throwable {
    ReentrantLock lock = (ReentrantLock) receiver;
    Contended known = measuring ? find(lock) : null;
    if (known != null) {
      known.ticks += 2; // as a ticket lock's word counts
    }
    try {
      return ((known != null && known.ahead) || (boolean) IS_LOCKED.invokeExact(lock))
          && !(boolean) IS_HELD.invokeExact(lock);
    } catch (NullPointerException madeWithoutAConstructor) {
      return false; // a mock or a proxy, which has no state of its own
    }
  }

  static void scout(Object receiver, Supplier<?> scout) throws Throwable {
    ReentrantLock lock = (ReentrantLock) receiver;
    Contended known = find(lock);
    if (known == null) {
      known = new Contended(lock);
      CONTENDED.set(slotOf(lock), known);
    }
    if (known.isResting()) {
      return;
    }
    if (!measuring) {
      measuring = true; // not at each wait, as every call reads its line
    }
    boolean waited = !known.ahead;
    if (known.tuner.isOn()) {
      var unused = scout.get();
      waited |= spinWhileLocked(lock);
    }
    if (waited && !known.waited) {
      known.waited = true;
    }
  }

  static void acquired(Object lock) {
    Contended known = find(lock);
    if (known == null || known.isResting() || !known.tuner.record(known.ticks, known.waited)) {
      return;
    }
    long restNanos = known.tuner.rest();
    known.restsUntilNanos = System.nanoTime() + restNanos;
    known.resting = restNanos > 0;
    known.waited = false;
    known.ahead = known.tuner.isContended() && known.tuner.isOn();
    if (!known.tuner.isContended()) {
      measuring = false;
    }
  }

  /**
   * Tells whether the lock was held. A fair lock's waiters do not spin: they would lose their turn.
   */
  private static boolean spinWhileLocked(ReentrantLock lock) throws Throwable {
    if (!(boolean) IS_LOCKED.invokeExact(lock)) {
      return false;
    }
    if (Threads.spinningCanHelp() && !lock.isFair()) {
      long start = System.nanoTime();
      do {
        Thread.onSpinWait();
      } while ((boolean) IS_LOCKED.invokeExact(lock)
          && System.nanoTime() - start < WARM_SPIN_NANOS);
    }
    return true;
  }

  private static @Nullable Contended find(Object lock) {
    Contended known = CONTENDED.get(slotOf(lock));
    return known != null && known.refersTo(lock) ? known : null;
  }

  private static int slotOf(Object lock) {
    return System.identityHashCode(lock) & (SLOTS - 1);
  }

  private static MethodHandle unoverridden(String name) {
    try {
      return MethodHandles.privateLookupIn(ReentrantLock.class, MethodHandles.lookup())
          .findSpecial(ReentrantLock.class, name, methodType(boolean.class), ReentrantLock.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("ReentrantLock." + name, e);
    }
  }
}
