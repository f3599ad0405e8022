package io.txsync.agent.sandbox;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * What scouts run in place of certain methods. Each takes the run, and then as many of the original
 * arguments, the receiver first, as it needs. A result that the original lacks is dropped.
 */
public final class Substitutes {
  /** Names the methods that a substitute replaces: all overloads of each name, in each class. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.METHOD)
  public @interface For {
    /** The binary names of the declaring classes. */
    String[] in();

    /** The names of the methods. */
    String[] named();
  }

  private static final String LOCKS = "java.util.concurrent.locks.";
  private static final String JDK_LOCK = LOCKS + "ReentrantLock";
  private static final String READ_LOCK = LOCKS + "ReentrantReadWriteLock$ReadLock";
  private static final String WRITE_LOCK = LOCKS + "ReentrantReadWriteLock$WriteLock";
  private static final String STAMPED = LOCKS + "StampedLock";
  private static final String READ_VIEW = STAMPED + "$ReadLockView";
  private static final String WRITE_VIEW = STAMPED + "$WriteLockView";
  private static final String CONDITION = LOCKS + "AbstractQueuedSynchronizer$ConditionObject";
  private static final String LONG_CONDITION =
      LOCKS + "AbstractQueuedLongSynchronizer$ConditionObject";

  private Substitutes() {}

  @For(
      in = {JDK_LOCK, READ_LOCK, WRITE_LOCK, READ_VIEW, WRITE_VIEW},
      named = {"lock", "lockInterruptibly", "tryLock"})
  public static boolean lock(Run run, Object lock) {
    run.pretendToLock(lock);
    return true;
  }

  @For(
      in = {JDK_LOCK, READ_LOCK, WRITE_LOCK, READ_VIEW, WRITE_VIEW},
      named = "unlock")
  public static void unlock(Run run, Object lock) {
    run.pretendToUnlock(lock);
  }

  @For(
      in = STAMPED,
      named = {
        "readLock",
        "readLockInterruptibly",
        "tryReadLock",
        "writeLock",
        "writeLockInterruptibly",
        "tryWriteLock"
      })
  public static long lockWithStamp(Run run, Object lock) {
    run.pretendToLock(lock);
    return 1;
  }

  @For(
      in = STAMPED,
      named = {"tryConvertToReadLock", "tryConvertToWriteLock"})
  public static long convertStamp(Run run) {
    return 1;
  }

  @For(
      in = STAMPED,
      named = {"unlock", "unlockRead", "unlockWrite", "tryUnlockRead", "tryUnlockWrite"})
  public static boolean unlockWithStamp(Run run, Object lock) {
    run.pretendToUnlock(lock);
    return true;
  }

  @For(in = "java.lang.Thread", named = "holdsLock")
  public static boolean holdsMonitor(Run run) {
    return true;
  }

  @For(in = "java.lang.Object", named = "wait")
  public static void waitOnMonitor(Run run) {
    run.end(Endings.AWAIT);
  }

  @For(
      in = "java.lang.Object",
      named = {"notify", "notifyAll"})
  public static void notifyMonitor(Run run) {}

  @For(
      in = {JDK_LOCK, JDK_LOCK + "$Sync", WRITE_LOCK, LOCKS + "ReentrantReadWriteLock$Sync"},
      named = {"isHeldByCurrentThread", "isHeldExclusively", "getHoldCount"})
  public static int heldOnce(Run run) {
    return 1;
  }

  @For(
      in = {
        CONDITION,
        LONG_CONDITION,
        "io.txsync.barriers.AbstractBarrier",
        "io.txsync.barriers.AahtmBarrier",
        "java.util.concurrent.CyclicBarrier"
      },
      named = {"await", "awaitNanos", "awaitUntil", "awaitUninterruptibly"})
  public static void await(Run run) {
    run.end(Endings.AWAIT);
  }

  @For(
      in = {CONDITION, LONG_CONDITION, "jdk.internal.misc.Unsafe"},
      named = {"signal", "signalAll", "loadFence", "storeFence", "fullFence"})
  public static void skip(Run run) {}

  public static void stop(Run run) {
    run.end(Endings.STOPPED);
  }

  @For(in = "java.lang.Object", named = "getClass")
  public static Object classOf(Run run, Object object) {
    return object.getClass();
  }

  /**
   * The JVM may fix the object's hash now, which the program cannot tell from its doing so later.
   */
  @For(in = "java.lang.Object", named = "hashCode")
  public static int hashOf(Run run, Object object) {
    return System.identityHashCode(object);
  }

  @For(in = "java.lang.System", named = "identityHashCode")
  public static int identityHashOf(Run run, @Nullable Object object) {
    return System.identityHashCode(object);
  }

  @For(in = "java.lang.Object", named = "clone")
  public static Object cloneArray(Run run, Object array) {
    if (!array.getClass().isArray()) {
      throw run.fail("native method: java.lang.Object.clone");
    }
    int length = ArrayAccess.length(array);
    Object copy = ArrayAccess.allocate(length, array.getClass().getComponentType(), run);
    ArrayAccess.copy(array, 0, copy, 0, length, run);
    return copy;
  }

  @For(in = "java.lang.System", named = "arraycopy")
  public static void copyArray(
      Run run, Object from, int fromIndex, Object to, int toIndex, int length) {
    ArrayAccess.copy(from, fromIndex, to, toIndex, length, run);
  }

  @For(in = "java.lang.reflect.Array", named = "newArray")
  public static Object newArray(Run run, Object component, int length) {
    return ArrayAccess.allocate(length, (Class<?>) component, run);
  }

  @For(in = "java.lang.reflect.Array", named = "getLength")
  public static int lengthOf(Run run, Object array) {
    return ArrayAccess.length(array);
  }

  @For(in = "java.lang.Class", named = "getComponentType")
  public static @Nullable Object componentTypeOf(Run run, Object type) {
    return ((Class<?>) type).getComponentType();
  }

  @For(in = "java.lang.Class", named = "isInstance")
  public static boolean isInstance(Run run, Object type, @Nullable Object object) {
    return ((Class<?>) type).isInstance(object);
  }

  @For(in = "java.lang.Class", named = "isArray")
  public static boolean isArray(Run run, Object type) {
    return ((Class<?>) type).isArray();
  }

  @For(in = "java.lang.Class", named = "isPrimitive")
  public static boolean isPrimitive(Run run, Object type) {
    return ((Class<?>) type).isPrimitive();
  }

  @For(in = "java.lang.Class", named = "isAssignableFrom")
  public static boolean isAssignableFrom(Run run, Object type, Object other) {
    return ((Class<?>) type).isAssignableFrom((Class<?>) other);
  }

  @For(in = "java.lang.Class", named = "getSuperclass")
  public static @Nullable Object superclassOf(Run run, Object type) {
    return ((Class<?>) type).getSuperclass();
  }

  @For(in = "java.lang.Thread", named = "currentThread")
  public static Object currentThread(Run run) {
    return Thread.currentThread();
  }

  /** {@code ThreadLocal} finds its entries with this. */
  @For(in = "java.lang.ref.Reference", named = "refersTo")
  @SuppressWarnings("unchecked")
  public static boolean refersTo(Run run, Object reference, @Nullable Object referent) {
    // A reference that the scout made has its referent in the buffer.
    FieldAccess field = Layout.of(reference, run).fieldNamed("referent");
    StoreBuffer.Store store =
        field == null ? null : run.find(reference, field.offset(), field.key());
    return store != null
        ? store.ref == referent
        : ((Reference<Object>) reference).refersTo(referent); // final, and pure
  }
}
