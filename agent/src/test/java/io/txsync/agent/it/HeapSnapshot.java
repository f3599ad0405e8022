package io.txsync.agent.it;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.Set;

/** Every field and element that can be reached from an object, transient or not. */
final class HeapSnapshot {
  private final IdentityHashMap<Object, Integer> ids = new IdentityHashMap<>();
  private final Queue<Object> pending = new ArrayDeque<>();
  private final List<String> slots = new ArrayList<>();

  /** Lists the slots. An object keeps its number from one call to the next. */
  List<String> take(Object root) throws IllegalAccessException {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    slots.clear();
    pending.add(root);
    while (!pending.isEmpty()) {
      Object object = pending.remove();
      if (!(object instanceof Class) && seen.add(object)) {
        addSlotsOf(object);
      }
    }
    return List.copyOf(slots);
  }

  private void addSlotsOf(Object object) throws IllegalAccessException {
    Class<?> element = object.getClass().getComponentType();
    for (int i = 0; element != null && i < Array.getLength(object); i++) {
      add(element.getName() + "[" + i + "]", element, Array.get(object, i));
    }
    for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          add(type.getName() + "." + field.getName(), field.getType(), field.get(object));
        }
      }
    }
  }

  private void add(String slot, Class<?> type, Object value) {
    if (value == null || type.isPrimitive()) {
      slots.add(slot + " = " + value);
    } else {
      ids.putIfAbsent(value, ids.size());
      slots.add(slot + " = #" + ids.get(value));
      pending.add(value);
    }
  }
}
