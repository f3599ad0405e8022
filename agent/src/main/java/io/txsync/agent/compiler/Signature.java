package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Run;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A method's type with references erased to {@code Object} and small integers to {@code int}. */
record Signature(List<Type> parameters, Type result) {
  static final Type OBJECT = Type.getType(Object.class);
  static final Type RUN = Type.getType(Run.class);
  static final String METHOD = "run";

  /** The interfaces defined so far. They name none of the program's classes. */
  private static final Map<Signature, String> INTERFACES = new HashMap<>();

  static Signature of(String descriptor, boolean hasReceiver) {
    List<Type> parameters = new ArrayList<>();
    if (hasReceiver) {
      parameters.add(OBJECT);
    }
    for (Type parameter : Type.getArgumentTypes(descriptor)) {
      parameters.add(erase(parameter));
    }
    return new Signature(List.copyOf(parameters), erase(Type.getReturnType(descriptor)));
  }

  static Type erase(Type type) {
    return switch (type.getSort()) {
      case Type.OBJECT, Type.ARRAY -> OBJECT;
      case Type.BOOLEAN, Type.BYTE, Type.CHAR, Type.SHORT -> Type.INT_TYPE;
      default -> type;
    };
  }

  /** The descriptor of the compiled method: the run and the depth, then the parameters. */
  String descriptor() {
    List<Type> all = new ArrayList<>(List.of(RUN, Type.INT_TYPE));
    all.addAll(parameters);
    return Type.getMethodDescriptor(result, all.toArray(Type[]::new));
  }

  /** The internal name of the interface that compiled methods of this signature implement. */
  String interfaceName() {
    synchronized (INTERFACES) {
      return INTERFACES.computeIfAbsent(this, Signature::defineInterface);
    }
  }

  private String defineInterface() {
    String name = Type.getInternalName(Signature.class) + "$" + INTERFACES.size();
    ClassWriter writer = new ClassWriter(0);
    int access = Opcodes.ACC_PUBLIC | Opcodes.ACC_ABSTRACT;
    writer.visit(
        Opcodes.V17, access | Opcodes.ACC_INTERFACE, name + "Code", null, "java/lang/Object", null);
    writer.visitMethod(access, METHOD, descriptor(), null, null).visitEnd();
    try {
      return Type.getInternalName(MethodHandles.lookup().defineClass(writer.toByteArray()));
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot define a class in the agent's own package", e);
    }
  }
}
