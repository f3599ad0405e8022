package io.txsync.agent.compiler;

import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Writes out the {@code hashCode} and {@code equals} that a record leaves to invokedynamic. */
final class RecordMethods {
  /** The JDK's choice, though not promised. With another, scouts would only warm the wrong bin. */
  private static final int HASH_MULTIPLIER = 31;

  private RecordMethods() {}

  static MethodNode synthesize(InvokeDynamicInsnNode call) throws Refusal {
    // The bootstrap arguments are the class, the components' names, and a getter for each.
    List<Handle> components = Arrays.stream(call.bsmArgs).skip(2).map(Handle.class::cast).toList();
    MethodNode method = new MethodNode(Opcodes.ACC_STATIC, call.name, call.desc, null, null);
    method.maxLocals = 2;
    InstructionAdapter code = new InstructionAdapter(method);
    switch (call.name) {
      case "hashCode" -> writeHashCode(components, code);
      case "equals" -> writeEquals((Type) call.bsmArgs[0], components, code);
      default -> throw new Refusal("unsupported invokedynamic: a record's " + call.name);
    }
    return method;
  }

  private static void writeHashCode(List<Handle> components, InstructionAdapter code) {
    code.iconst(0);
    for (Handle component : components) {
      code.iconst(HASH_MULTIPLIER);
      code.mul(Type.INT_TYPE);
      Type type = load(0, component, code);
      code.invokestatic(
          helperFor(type), "hashCode", Type.getMethodDescriptor(Type.INT_TYPE, type), false);
      code.add(Type.INT_TYPE);
    }
    code.areturn(Type.INT_TYPE);
  }

  private static void writeEquals(Type record, List<Handle> components, InstructionAdapter code) {
    Label differ = new Label();
    code.load(1, Signature.OBJECT);
    code.instanceOf(record);
    code.ifeq(differ);
    for (Handle component : components) {
      Type type = load(0, component, code);
      load(1, component, code);
      if (Primitives.isPrimitive(type)) {
        code.invokestatic(
            helperFor(type), "compare", Type.getMethodDescriptor(Type.INT_TYPE, type, type), false);
        code.ifne(differ);
      } else {
        code.invokestatic(
            helperFor(type),
            "equals",
            Type.getMethodDescriptor(Type.BOOLEAN_TYPE, type, type),
            false);
        code.ifeq(differ);
      }
    }
    code.iconst(1);
    code.areturn(Type.INT_TYPE);
    code.mark(differ);
    code.iconst(0);
    code.areturn(Type.INT_TYPE);
  }

  /**
   * Pushes a component of the record in {@code slot}, and returns its type, erased if a reference.
   */
  private static Type load(int slot, Handle component, InstructionAdapter code) {
    code.load(slot, Signature.OBJECT);
    code.getfield(component.getOwner(), component.getName(), component.getDesc());
    Type type = Type.getType(component.getDesc());
    return Primitives.isPrimitive(type) ? type : Signature.OBJECT;
  }

  private static String helperFor(Type type) {
    return Primitives.isPrimitive(type)
        ? Type.getInternalName(Primitives.wrapperOf(type))
        : "java/util/Objects";
  }
}
