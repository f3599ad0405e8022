package io.txsync.agent.compiler;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Resolves the names in one method's bytecode. It may load classes, but never initializes one.
 *
 * @param owner the class whose loader gives names their meaning
 * @param self the class that {@link #SELF} stands for
 */
record Scope(Class<?> owner, Class<?> self) {
  /** Lets synthesized code refer to a class that has no usable name, as a lambda's has not. */
  static final String SELF = "$self";

  Scope(Class<?> owner) {
    this(owner, owner);
  }

  Class<?> findClass(String internalName) throws Refusal {
    if (internalName.equals(SELF)) {
      return self;
    }
    String name = internalName.replace('/', '.');
    try {
      return Class.forName(name, false, owner.getClassLoader());
    } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
      throw new Refusal("class not found: " + name);
    }
  }

  Field findField(String internalName, String name) throws Refusal {
    Class<?> type = findClass(internalName);
    Field field;
    try {
      field = search(type, name);
    } catch (LinkageError missingFieldType) {
      field = null;
    }
    if (field == null) {
      throw new Refusal("field not found: " + type.getName() + "." + name);
    }
    return field;
  }

  private static @Nullable Field search(Class<?> type, String name) {
    for (Field field : type.getDeclaredFields()) {
      if (field.getName().equals(name)) {
        return field;
      }
    }
    for (Class<?> implemented : type.getInterfaces()) {
      Field field = search(implemented, name);
      if (field != null) {
        return field;
      }
    }
    return type.getSuperclass() == null ? null : search(type.getSuperclass(), name);
  }
}
