package io.txsync.agent.compiler;

import java.lang.reflect.Modifier;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A method, as the class that declares it has it. */
record Callee(Class<?> owner, String name, String descriptor, int access) {
  /** Finds the method that {@code type} declares or inherits. */
  static Callee find(Class<?> type, String name, String descriptor) throws Refusal {
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      // An array class declares nothing, and a lambda's one method is handled by Lambdas.
      Callee callee =
          level.isArray() || Lambdas.isLambda(level) ? null : declaredBy(level, name, descriptor);
      if (callee != null) {
        return callee;
      }
    }
    Callee best = type.isInterface() ? declaredBy(Object.class, name, descriptor) : null;
    if (best != null) {
      return best;
    }
    for (Class<?> implemented : interfacesOf(type, new LinkedHashSet<>())) {
      Callee callee = declaredBy(implemented, name, descriptor);
      if (callee != null && !callee.isStatic() && (best == null || callee.supersedes(best))) {
        best = callee;
      }
    }
    if (best == null) {
      throw new Refusal("method not found: " + type.getName() + "." + name);
    }
    return best;
  }

  static @Nullable Callee declaredBy(Class<?> type, String name, String descriptor) throws Refusal {
    Integer access = ClassFile.of(type).accessOf(name, descriptor);
    return access == null ? null : new Callee(type, name, descriptor, access);
  }

  boolean isStatic() {
    return Modifier.isStatic(access);
  }

  Signature signature() {
    return Signature.of(descriptor, !isStatic());
  }

  @Override
  public String toString() {
    return owner.getName() + "." + name;
  }

  private boolean supersedes(Callee other) {
    if (other.owner.isAssignableFrom(owner)) {
      return true;
    }
    return !owner.isAssignableFrom(other.owner) && Modifier.isAbstract(other.access);
  }

  private static Set<Class<?>> interfacesOf(Class<?> type, Set<Class<?>> found) {
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      for (Class<?> implemented : level.getInterfaces()) {
        if (found.add(implemented)) {
          interfacesOf(implemented, found);
        }
      }
    }
    return found;
  }
}
