package io.txsync.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;

/** Compares a class with the JDK class that it replaces. */
public final class PublicMethods {
  private PublicMethods() {}

  /** The public instance methods that {@code type} itself declares. */
  public static List<Method> declaredBy(Class<?> type) {
    return Arrays.stream(type.getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .filter(method -> !Modifier.isStatic(method.getModifiers()))
        .toList();
  }

  /** Returns {@code type}'s form of {@code model}, having checked its result and exceptions. */
  public static Method counterpart(Class<?> type, Method model) throws NoSuchMethodException {
    Method method = type.getMethod(model.getName(), model.getParameterTypes());
    assertThat(model.getReturnType())
        .as("result of %s", method)
        .isAssignableFrom(method.getReturnType());
    assertThat(method.getExceptionTypes())
        .as("exceptions of %s", method)
        .containsExactlyInAnyOrder(model.getExceptionTypes());
    return method;
  }
}
