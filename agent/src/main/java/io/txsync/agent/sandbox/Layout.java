package io.txsync.agent.sandbox;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the words of one class's instances, or its static fields, are. Worked out on the compiler's
 * thread.
 */
final class Layout {
  private static final ClassValue<Layout> OF_CLASS = new Layouts();
  private static final ClassValue<Layout> OF_STATICS = new Layouts();

  /** Published by the write of {@link #fields}. */
  private long firstElementOffset;

  private volatile FieldAccess @Nullable [] fields;
  private String[] names = {};

  private Layout() {}

  static Layout of(Object instance, Run run) {
    Layout layout = OF_CLASS.get(instance.getClass());
    if (layout.fields == null) {
      run.requireCompiler(compiler -> of(instance, compiler)); // reflection can load classes
      layout.describe(instance.getClass());
    }
    return layout;
  }

  static Layout ofStatics(Class<?> type, Run run) {
    Layout layout = OF_STATICS.get(type);
    if (layout.fields == null) {
      run.requireCompiler(compiler -> ofStatics(type, compiler));
      layout.fields =
          Arrays.stream(type.getDeclaredFields())
              .filter(field -> Modifier.isStatic(field.getModifiers()))
              .map(FieldAccess::of)
              .toArray(FieldAccess[]::new);
    }
    return layout;
  }

  long firstElementOffset() {
    return firstElementOffset;
  }

  /** The instance field of this kind at {@code offset}. */
  FieldAccess fieldAt(long offset, char kind, Run run) {
    FieldAccess field = fieldAt(offset, run);
    if (field.kind() != kind) {
      throw run.fail(Endings.RAW_ACCESS);
    }
    return field;
  }

  /** The field at {@code offset}. */
  @SuppressWarnings("NullAway") // "of" has filled the fields in
  FieldAccess fieldAt(long offset, Run run) {
    for (FieldAccess field : fields) {
      if (field.offset() == offset) {
        return field;
      }
    }
    throw run.fail(Endings.RAW_ACCESS);
  }

  /** The instance field called {@code name}, which must be a literal. */
  @SuppressWarnings({"NullAway", "ReferenceEquality"}) // field names are interned
  @Nullable FieldAccess fieldNamed(String name) {
    for (int i = 0; i < names.length; i++) {
      if (names[i] == name) {
        return fields[i];
      }
    }
    return null;
  }

  private void describe(Class<?> type) {
    List<Field> found = new ArrayList<>();
    try {
      for (Class<?> level = type; level != null; level = level.getSuperclass()) {
        for (Field field : level.getDeclaredFields()) {
          if (!Modifier.isStatic(field.getModifiers())) {
            found.add(field);
          }
        }
      }
    } catch (LinkageError missingFieldType) {
      // The fields found so far will do; an access to any other ends its scout.
    }
    firstElementOffset = type.isArray() ? Memory.firstElementOffset(type) : 0;
    names = found.stream().map(field -> field.getName().intern()).toArray(String[]::new);
    fields = found.stream().map(FieldAccess::of).toArray(FieldAccess[]::new);
  }

  private static final class Layouts extends ClassValue<Layout> {
    @Override
    protected Layout computeValue(Class<?> type) {
      return new Layout();
    }
  }
}
