package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Run;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * A lambda that a scout has made. Making a real one would define a class in the program's loader.
 */
final class Closure {
  /** Charged for the closure, and for each captured value with its box. */
  private static final int BYTES_PER_PART = 32;

  /** One lambda expression or method reference. Compared by identity. */
  static final class Shape {
    final Scope scope;
    final Class<?> functionalInterface;
    final String methodName;
    final List<Type> capturedTypes;
    final Handle implementation;

    private Shape(InvokeDynamicInsnNode creation, Scope scope) throws Refusal {
      this.scope = new Scope(scope.owner(), Closure.class);
      this.functionalInterface =
          scope.findClass(Type.getReturnType(creation.desc).getInternalName());
      this.methodName = creation.name;
      this.capturedTypes = List.of(Type.getArgumentTypes(creation.desc));
      this.implementation = (Handle) creation.bsmArgs[1];
    }

    static Shape of(InvokeDynamicInsnNode creation, Scope scope) throws Refusal {
      return new Shape(creation, scope);
    }

    Class<?> host() {
      return scope.owner();
    }
  }

  private final Shape shape;

  @SuppressWarnings("UnusedVariable") // read by the code that Lambdas synthesizes
  private final @Nullable Object[] captured;

  private Closure(Shape shape, @Nullable Object[] captured) {
    this.shape = shape;
    this.captured = captured;
  }

  static Object create(@Nullable Object[] captured, Shape shape, Run run) {
    run.allocate(BYTES_PER_PART * (captured.length + 1L));
    return new Closure(shape, captured);
  }

  /** {@code instanceof}, with a closure counting as an instance of its interface. */
  static boolean isInstance(@Nullable Object object, Class<?> type) {
    return type.isInstance(object)
        || (object instanceof Closure closure
            && type.isAssignableFrom(closure.shape.functionalInterface));
  }

  Shape shape() {
    return shape;
  }
}
