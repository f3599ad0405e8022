package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Memory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import jdk.internal.misc.Unsafe;

/** Every word that some objects reach, short of classes, threads and method handles. */
final class HeapSnapshot {
  private static final Unsafe UNSAFE = Unsafe.getUnsafe();

  private record Word(String name, boolean isReference, Supplier<Object> load, Object value) {
    boolean hasChanged() {
      return isReference ? load.get() != value : !load.get().equals(value);
    }
  }

  private final List<Word> words = new ArrayList<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Deque<Object> pending = new ArrayDeque<>();

  HeapSnapshot(Object... roots) {
    Arrays.stream(roots).forEach(this::reach);
    while (!pending.isEmpty()) {
      addWordsOf(pending.pop());
    }
  }

  /** The names of the words that differ now. */
  List<String> changes() {
    return words.stream().filter(Word::hasChanged).map(Word::name).toList();
  }

  private void reach(Object object) {
    boolean isRuntime =
        object instanceof Class
            || object instanceof Thread
            || object instanceof MethodHandle
            || object instanceof VarHandle;
    if (object != null && !isRuntime && seen.add(object)) {
      pending.push(object);
    }
  }

  private void addWordsOf(Object object) {
    Class<?> type = object.getClass();
    if (type.isArray()) {
      IntStream.range(0, Array.getLength(object))
          .forEach(i -> add("an element", type.getComponentType(), () -> Array.get(object, i)));
    }
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      for (Field field : level.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          add(field.getName(), field.getType(), () -> load(object, field));
        }
      }
    }
  }

  private void add(String name, Class<?> type, Supplier<Object> load) {
    Object value = load.get();
    words.add(new Word(name, !type.isPrimitive(), load, value));
    if (!type.isPrimitive()) {
      reach(value);
    }
  }

  private static Object load(Object object, Field field) {
    long offset = UNSAFE.objectFieldOffset(field);
    return switch (Memory.kindOf(field.getType())) {
      case 'Z', 'B' -> UNSAFE.getByte(object, offset);
      case 'C', 'S' -> UNSAFE.getShort(object, offset);
      case 'I', 'F' -> UNSAFE.getInt(object, offset);
      case 'J', 'D' -> UNSAFE.getLong(object, offset);
      default -> UNSAFE.getReference(object, offset);
    };
  }
}
