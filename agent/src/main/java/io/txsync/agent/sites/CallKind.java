package io.txsync.agent.sites;

import java.lang.invoke.MethodType;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

/** The calls at which a thread can scout. */
public enum CallKind {
  LOCK("lock", void.class),
  LOCK_INTERRUPTIBLY("lockInterruptibly", void.class),
  AWAIT("await", int.class);

  final String methodName;
  final Class<?> result;

  CallKind(String methodName, Class<?> result) {
    this.methodName = methodName;
    this.result = result;
  }

  /** The kind of a call of this method, whatever its class, or null. */
  public static @Nullable CallKind of(String name, String descriptor) {
    return switch (name) {
      case "lock" -> descriptor.equals("()V") ? LOCK : null;
      case "lockInterruptibly" -> descriptor.equals("()V") ? LOCK_INTERRUPTIBLY : null;
      case "await" -> descriptor.equals("()I") ? AWAIT : null;
      default -> null;
    };
  }

  /** The kind of one of {@link SiteSource#callsIn}. */
  public static CallKind of(MethodInsnNode call) {
    return Objects.requireNonNull(of(call.name, call.desc));
  }

  /** The type of this call once it has a receiver and a scout. */
  MethodType scoutedType() {
    return MethodType.methodType(result, Object.class, Supplier.class);
  }
}
