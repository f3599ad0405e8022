package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import io.txsync.internal.Threads;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock.ReadLock;
import java.util.concurrent.locks.ReentrantReadWriteLock.WriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Scouting in front of the JDK's locks: the AAHTM paper's pthread variant. A thread scouts, spins
 * until the lock looks free, and then makes the call that the program wrote, so the lock itself and
 * any override of its methods work as ever.
 *
 * <p>A lock's state is read by the JDK's own methods. A subclass's are the program's code, which it
 * did not call here. A mock or a proxy, made without a constructor, has no state and is never busy.
 */
final class JdkLocks {
  /** Twice what a warm section of a few cache misses takes; parking then costs about as much. */
  private static final long WARM_SPIN_NANOS = 5_000;

  private static final String READ_WRITE = "java.util.concurrent.locks.ReentrantReadWriteLock";
  private static final Class<?> SYNC = jdkClass(READ_WRITE + "$Sync");
  private static final Class<?> FAIR_SYNC = jdkClass(READ_WRITE + "$FairSync");
  private static final Class<?> READ_VIEW = jdkClass(StampedLock.class.getName() + "$ReadLockView");
  private static final Class<?> WRITE_VIEW =
      jdkClass(StampedLock.class.getName() + "$WriteLockView");

  private static final MethodHandle IS_LOCKED = test(ReentrantLock.class, "isLocked");
  private static final MethodHandle IS_HELD = test(ReentrantLock.class, "isHeldByCurrentThread");
  private static final MethodHandle READ_SYNC = field(ReadLock.class, "sync", SYNC);
  private static final MethodHandle WRITE_SYNC = field(WriteLock.class, "sync", SYNC);
  private static final MethodHandle HAS_WRITER = test(SYNC, "isWriteLocked");
  private static final MethodHandle IS_WRITER = test(SYNC, "isHeldExclusively");
  private static final MethodHandle READERS = method(SYNC, "getReadLockCount", int.class);
  private static final MethodHandle STAMP_HAS_WRITER = test(StampedLock.class, "isWriteLocked");
  private static final MethodHandle STAMP_HAS_READER = test(StampedLock.class, "isReadLocked");
  private static final MethodHandle READ_VIEWED = field(READ_VIEW, "this$0", StampedLock.class);
  private static final MethodHandle WRITE_VIEWED = field(WRITE_VIEW, "this$0", StampedLock.class);

  private JdkLocks() {}

  /**
   * Makes sure that this JDK's locks are as this class knows them.
   *
   * @throws LinkageError if not
   */
  static void load() {}

  static Host host(Class<?> type, CallKind kind) throws ReflectiveOperationException {
    MethodHandle isBusy = testFor(type, kind);
    return isBusy == null ? Host.none(kind) : scoutingBefore(kind, isBusy);
  }

  /** A host that scouts, and then leaves the lock to the original call. */
  static Host scoutingBefore(CallKind kind, MethodHandle isBusy)
      throws ReflectiveOperationException {
    MethodHandle call = Handles.of(JdkLocks.class, "scoutAndSpin");
    if (kind.methodName != null) {
      MethodHandle original =
          MethodHandles.publicLookup()
              .findVirtual(Lock.class, kind.methodName, methodType(void.class))
              .asType(methodType(void.class, Object.class));
      call =
          MethodHandles.foldArguments(
              MethodHandles.dropArguments(original, 1, Supplier.class), call);
    }
    return new Host(Host.Decider.SITE, isBusy, call, Host.NEVER, null);
  }

  static void scoutAndSpin(Object lock, Supplier<?> scout) throws Throwable {
    try {
      var unused = scout.get();
      spinWhileWarm(lock);
    } catch (VirtualMachineError noRoom) {
      // The program's own call may need none.
    }
  }

  /** Waits a moment for a lock that would park the thread at once. */
  static void spinWhileWarm(@Nullable Object lock) throws Throwable {
    if (isWorthSpinningOn(lock)) {
      long start = System.nanoTime();
      do {
        Thread.onSpinWait();
      } while (isWorthSpinningOn(lock) && Threads.spinWithin(start, WARM_SPIN_NANOS));
    }
  }

  static boolean isReentrantLockBusy(Object lock) throws Throwable {
    try {
      return (boolean) IS_LOCKED.invokeExact(lock) && !(boolean) IS_HELD.invokeExact(lock);
    } catch (NullPointerException madeWithoutAConstructor) {
      return false;
    }
  }

  static boolean isReadLockBusy(Object lock) throws Throwable {
    Object sync = READ_SYNC.invokeExact(lock);
    return sync != null && hasOtherWriter(sync);
  }

  static boolean isWriteLockBusy(Object lock) throws Throwable {
    Object sync = WRITE_SYNC.invokeExact(lock);
    return sync != null && (hasOtherWriter(sync) || (int) READERS.invokeExact(sync) > 0);
  }

  static boolean isStampedLockBusy(Object lock) throws Throwable {
    return (boolean) STAMP_HAS_WRITER.invokeExact(lock)
        || (boolean) STAMP_HAS_READER.invokeExact(lock);
  }

  private static boolean hasOtherWriter(Object sync) throws Throwable {
    return (boolean) HAS_WRITER.invokeExact(sync) && !(boolean) IS_WRITER.invokeExact(sync);
  }

  /** A fair lock's waiters would lose their turn, and a {@code StampedLock} spins by itself. */
  private static boolean isWorthSpinningOn(@Nullable Object lock) throws Throwable {
    if (lock instanceof ReentrantLock reentrant) {
      return isReentrantLockBusy(lock) && !reentrant.isFair();
    } else if (lock instanceof ReadLock) {
      return isReadLockBusy(lock) && !FAIR_SYNC.isInstance((Object) READ_SYNC.invokeExact(lock));
    }
    return lock instanceof WriteLock
        && isWriteLockBusy(lock)
        && !FAIR_SYNC.isInstance((Object) WRITE_SYNC.invokeExact(lock));
  }

  private static @Nullable MethodHandle testFor(Class<?> type, CallKind kind) {
    MethodHandle anyStamp = Handles.of(JdkLocks.class, "isStampedLockBusy");
    if (kind == CallKind.STAMPED_READ || kind == CallKind.STAMPED_WRITE) {
      MethodHandle test = kind == CallKind.STAMPED_READ ? STAMP_HAS_WRITER : anyStamp;
      return StampedLock.class.isAssignableFrom(type) ? test : null;
    } else if (ReentrantLock.class.isAssignableFrom(type)) {
      return Handles.of(JdkLocks.class, "isReentrantLockBusy");
    } else if (ReadLock.class.isAssignableFrom(type)) {
      return Handles.of(JdkLocks.class, "isReadLockBusy");
    } else if (WriteLock.class.isAssignableFrom(type)) {
      return Handles.of(JdkLocks.class, "isWriteLockBusy");
    } else if (type == READ_VIEW) {
      return MethodHandles.filterReturnValue(READ_VIEWED, STAMP_HAS_WRITER);
    }
    return type == WRITE_VIEW ? MethodHandles.filterReturnValue(WRITE_VIEWED, anyStamp) : null;
  }

  private static Class<?> jdkClass(String name) {
    try {
      return Class.forName(name, false, null);
    } catch (ClassNotFoundException e) {
      throw new LinkageError(name, e);
    }
  }

  private static MethodHandle test(Class<?> owner, String name) {
    return method(owner, name, boolean.class);
  }

  private static MethodHandle method(Class<?> owner, String name, Class<?> result) {
    try {
      return Handles.erased(lookupIn(owner).findSpecial(owner, name, methodType(result), owner));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(owner.getName() + "." + name, e);
    }
  }

  private static MethodHandle field(Class<?> owner, String name, Class<?> type) {
    try {
      return Handles.erased(lookupIn(owner).findGetter(owner, name, type));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(owner.getName() + "." + name, e);
    }
  }

  private static Lookup lookupIn(Class<?> owner) throws IllegalAccessException {
    return MethodHandles.privateLookupIn(owner, MethodHandles.lookup());
  }
}
