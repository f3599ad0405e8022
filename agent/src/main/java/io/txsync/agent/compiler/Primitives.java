package io.txsync.agent.compiler;

import java.lang.invoke.MethodType;
import org.objectweb.asm.Type;

/** From ASM's primitive types to the JDK's classes. */
final class Primitives {
  private Primitives() {}

  static boolean isPrimitive(Type type) {
    return type.getSort() < Type.ARRAY;
  }

  static Class<?> classOf(Type primitive) {
    return returning(primitive).returnType();
  }

  static Class<?> wrapperOf(Type primitive) {
    return returning(primitive).wrap().returnType();
  }

  private static MethodType returning(Type primitive) {
    return MethodType.fromMethodDescriptorString("()" + primitive.getDescriptor(), null);
  }
}
