package io.txsync.agent.sites;

import java.lang.invoke.MethodType;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The calls on a lock or a barrier at which a thread can scout. */
public enum CallKind {
  LOCK("lock", void.class),
  LOCK_INTERRUPTIBLY("lockInterruptibly", void.class),
  AWAIT("await", int.class),
  TIMED_TRY_LOCK(null, void.class),
  STAMPED_READ(null, void.class),
  STAMPED_WRITE(null, void.class);

  private static final String TIMEOUT = "(JLjava/util/concurrent/TimeUnit;)";

  /** The method that the scouted call replaces. Null if it only comes before the original one. */
  final @Nullable String methodName;

  final Class<?> result;

  CallKind(@Nullable String methodName, Class<?> result) {
    this.methodName = methodName;
    this.result = result;
  }

  /** The kind of a call of this method, whatever its class, or null. */
  public static @Nullable CallKind of(String name, String descriptor) {
    return switch (name) {
      case "lock" -> descriptor.equals("()V") ? LOCK : null;
      case "lockInterruptibly" -> descriptor.equals("()V") ? LOCK_INTERRUPTIBLY : null;
      case "await" -> descriptor.equals("()I") ? AWAIT : null;
      case "tryLock" -> descriptor.equals(TIMEOUT + "Z") ? TIMED_TRY_LOCK : null;
      case "readLock", "readLockInterruptibly" -> descriptor.equals("()J") ? STAMPED_READ : null;
      case "writeLock", "writeLockInterruptibly" -> descriptor.equals("()J") ? STAMPED_WRITE : null;
      case "tryReadLock" -> descriptor.equals(TIMEOUT + "J") ? STAMPED_READ : null;
      case "tryWriteLock" -> descriptor.equals(TIMEOUT + "J") ? STAMPED_WRITE : null;
      default -> null;
    };
  }

  /** Whether the scouted call takes the place of the original, as it can at the library's locks. */
  public boolean isReplaced() {
    return methodName != null;
  }

  /** The type of the scouted call, which takes the receiver and a scout. */
  MethodType scoutedType() {
    return MethodType.methodType(result, Object.class, Supplier.class);
  }
}
