package io.txsync.agent.sandbox;

import io.txsync.agent.sandbox.StoreBuffer.Store;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * A scout's access to one field. It is a record because the JIT trusts a record's fields to be
 * constant: in compiled code a load comes down to a class check, a test of the store buffer and the
 * load itself.
 *
 * @param staticBase the object that holds a static field; null for an instance field
 */
public record FieldAccess(
    Class<?> holder, @Nullable Object staticBase, long offset, char kind, int key) {

  /** Describes {@code field} as the JVM has laid it out. */
  public static FieldAccess of(Field field) {
    Class<?> holder = field.getDeclaringClass();
    long offset = Memory.offsetOf(field);
    return new FieldAccess(
        holder,
        Modifier.isStatic(field.getModifiers()) ? Memory.staticBaseOf(field) : null,
        offset,
        Memory.kindOf(field.getType()),
        (holder.getName().hashCode() + (int) offset / Integer.BYTES) & (StoreBuffer.KEYS - 1));
  }

  /** Loads a primitive field. The target is ignored if the field is static. */
  public static long getBits(@Nullable Object target, FieldAccess field, Run run) {
    Object base = field.base(target, false, run);
    long bits = Memory.loadBits(base, field.offset, field.kind);
    run.sink += bits;
    Store store = run.find(base, field.offset, field.key);
    return store == null ? bits : store.bits;
  }

  /** Loads a reference field. */
  public static @Nullable Object getRef(@Nullable Object target, FieldAccess field, Run run) {
    Object base = field.base(target, true, run);
    Object ref = Memory.loadRef(base, field.offset);
    run.sink += ref == null ? 0 : 1;
    Store store = run.find(base, field.offset, field.key);
    return store == null ? ref : store.ref;
  }

  /** Buffers a store to a primitive field, and loads the line that the real store will need. */
  public static void putBits(@Nullable Object target, long bits, FieldAccess field, Run run) {
    Object base = field.base(target, false, run);
    run.sink += Memory.loadBits(base, field.offset, field.kind);
    run.put(base, field.offset, field.key, bits, null);
  }

  /** Buffers a store to a reference field, and loads its line. */
  public static void putRef(
      @Nullable Object target, @Nullable Object ref, FieldAccess field, Run run) {
    Object base = field.base(target, true, run);
    run.sink += Memory.loadRef(base, field.offset) == null ? 0 : 1;
    run.put(base, field.offset, field.key, 0, ref);
  }

  private Object base(@Nullable Object target, boolean asReference, Run run) {
    if (asReference != (kind == Memory.REFERENCE)) {
      throw run.fail(Endings.RAW_ACCESS);
    }
    if (staticBase != null) {
      return staticBase;
    }
    if (target == null) {
      throw run.fail(Endings.THROW);
    }
    return holder.cast(target);
  }
}
