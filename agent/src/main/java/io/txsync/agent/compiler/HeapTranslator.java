package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.ArrayAccess;
import io.txsync.agent.sandbox.ClassAccess;
import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.FieldAccess;
import io.txsync.agent.sandbox.QuickField;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Translates the instructions that touch objects and arrays into calls of the sandbox. */
final class HeapTranslator {
  /** In the order of the array load and store opcodes. */
  private static final String ELEMENT_KINDS = "IJFDLBCS";

  /** In the order of {@code newarray}'s operands. */
  private static final String NEW_ARRAY_KINDS = "ZCFDBSIJ";

  private final Scope scope;
  private final Emitter out;

  HeapTranslator(Scope scope, Emitter out) {
    this.scope = scope;
    this.out = out;
  }

  void accessField(FieldInsnNode instruction) throws Refusal {
    FieldAccess field = FieldAccess.of(scope.findField(instruction.owner, instruction.name));
    Type type = Type.getType(instruction.desc);
    int opcode = instruction.getOpcode();
    Object quick = QuickField.of(field);
    if (quick != null) {
      out.loadConstant(quick);
      out.loadRun();
      out.call(quick.getClass(), opcode == Opcodes.GETFIELD ? "get" : "put");
      return;
    }
    if (opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC) {
      out.loadConstant(new ClassAccess(field.holder()));
      out.loadRun();
      out.call(ClassAccess.class, "requireInitialized");
      out.aconst(null); // in place of the target
      if (opcode == Opcodes.PUTSTATIC) {
        moveBelow(type);
      }
    }
    boolean isPrimitive = Primitives.isPrimitive(type);
    boolean isLoad = opcode == Opcodes.GETSTATIC || opcode == Opcodes.GETFIELD;
    if (isPrimitive && !isLoad) {
      out.toBits(type);
    }
    out.loadConstant(field);
    out.loadRun();
    out.call(FieldAccess.class, (isLoad ? "get" : "put") + (isPrimitive ? "Bits" : "Ref"));
    if (isPrimitive && isLoad) {
      out.fromBits(type);
    }
  }

  void loadElement(int typeIndex) {
    char kind = ELEMENT_KINDS.charAt(typeIndex);
    if (kind == 'L') {
      out.loadRun();
      out.call(ArrayAccess.class, "getRef");
    } else {
      out.iconst(kind);
      out.loadRun();
      out.call(ArrayAccess.class, "getBits");
      out.fromBits(primitive(kind));
    }
  }

  void storeElement(int typeIndex) {
    char kind = ELEMENT_KINDS.charAt(typeIndex);
    if (kind == 'L') {
      out.loadRun();
      out.call(ArrayAccess.class, "putRef");
    } else {
      out.toBits(primitive(kind));
      out.iconst(kind);
      out.loadRun();
      out.call(ArrayAccess.class, "putBits");
    }
  }

  void arrayLength() {
    out.call(ArrayAccess.class, "length");
  }

  void newPrimitiveArray(int operand) {
    newArray(Primitives.classOf(primitive(NEW_ARRAY_KINDS.charAt(operand - Opcodes.T_BOOLEAN))));
  }

  void useType(TypeInsnNode instruction) throws Refusal {
    switch (instruction.getOpcode()) {
      case Opcodes.NEW -> instantiate(scope.findClass(instruction.desc));
      case Opcodes.ANEWARRAY -> newArray(scope.findClass(instruction.desc));
      case Opcodes.INSTANCEOF -> {
        out.loadConstant(scope.findClass(instruction.desc));
        out.call(Closure.class, "isInstance");
      }
      default -> {} // no cast is needed: the sandbox checks an object's class at each use
    }
  }

  private void instantiate(Class<?> type) throws Refusal {
    if (Throwable.class.isAssignableFrom(type)) {
      throw new Refusal(Endings.THROW);
    }
    if (Callee.find(type, "finalize", "()V").owner() != Object.class) {
      throw new Refusal("class has a finalizer: " + type.getName());
    }
    out.loadConstant(new ClassAccess(type));
    out.loadRun();
    out.call(ClassAccess.class, "instantiate");
  }

  private void newArray(Class<?> component) {
    out.loadConstant(component);
    out.loadRun();
    out.call(ArrayAccess.class, "allocate");
  }

  /** Moves the reference on top of the stack below the value under it. */
  private void moveBelow(Type value) {
    if (value.getSize() == 2) {
      out.dupX2();
      out.pop();
    } else {
      out.swap();
    }
  }

  private static Type primitive(char kind) {
    return Type.getType(String.valueOf(kind));
  }
}
