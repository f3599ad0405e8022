package io.txsync.agent.sandbox;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Access to the instance fields that data structures are made of: references, {@code int}s and
 * {@code boolean}s. It does what {@link FieldAccess} does in a fraction of the bytecode, which
 * matters because the JIT inlines only so many bytes into one method, dead branches included.
 *
 * <p>The loads acquire, because the JIT keeps such a load even if its value is unused.
 */
public final class QuickField {
  private QuickField() {}

  /** Returns the record below that fits the field, or null if none does. */
  public static @Nullable Object of(FieldAccess field) {
    if (field.staticBase() != null) {
      return null;
    }
    return switch (field.kind()) {
      case Memory.REFERENCE -> new Ref(field.holder(), field.offset(), field.key());
      case 'I' -> new Int(field.holder(), field.offset(), field.key());
      case 'Z' -> new Flag(field.holder(), field.offset(), field.key());
      default -> null;
    };
  }

  /** A reference field. */
  public record Ref(Class<?> holder, long offset, int key) {
    /** Loads the field. */
    public static @Nullable Object get(Object target, Ref field, Run run) {
      Object ref =
          Memory.acquireRef(field.holder.cast(Objects.requireNonNull(target)), field.offset);
      return run.mayHold(field.key) ? run.refOr(ref, target, field.offset, field.key) : ref;
    }

    /** Loads the field's line, and buffers a store to it. */
    public static void put(Object target, @Nullable Object ref, Ref field, Run run) {
      Memory.acquireRef(field.holder.cast(Objects.requireNonNull(target)), field.offset);
      run.put(target, field.offset, field.key, 0, ref);
    }
  }

  /** An {@code int} field. */
  public record Int(Class<?> holder, long offset, int key) {
    /** Loads the field. */
    public static int get(Object target, Int field, Run run) {
      int value =
          Memory.acquireInt(field.holder.cast(Objects.requireNonNull(target)), field.offset);
      return run.mayHold(field.key) ? run.intOr(value, target, field.offset, field.key) : value;
    }

    /** Loads the field's line, and buffers a store to it. */
    public static void put(Object target, int value, Int field, Run run) {
      Memory.acquireInt(field.holder.cast(Objects.requireNonNull(target)), field.offset);
      run.put(target, field.offset, field.key, value, null);
    }
  }

  /** A {@code boolean} field. */
  public record Flag(Class<?> holder, long offset, int key) {
    /** Loads the field. */
    public static int get(Object target, Flag field, Run run) {
      int value =
          Memory.acquireFlag(field.holder.cast(Objects.requireNonNull(target)), field.offset);
      return run.mayHold(field.key) ? run.intOr(value, target, field.offset, field.key) : value;
    }

    /** Loads the field's line, and buffers a store to it. */
    public static void put(Object target, int value, Flag field, Run run) {
      Memory.acquireFlag(field.holder.cast(Objects.requireNonNull(target)), field.offset);
      run.put(target, field.offset, field.key, value & 1, null);
    }
  }
}
