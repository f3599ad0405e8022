package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Boxes;
import io.txsync.agent.sandbox.Run;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;

/** Writes the one method of a compiled class, and then defines and instantiates that class. */
final class Emitter extends InstructionAdapter {
  /** The slots before it hold {@code this}, the run and the depth. */
  static final int FIRST_ARGUMENT = 3;

  private static final int RUN_SLOT = 1;
  private static final int DEPTH_SLOT = 2;
  private static final String NAME = Type.getInternalName(Emitter.class) + "$Scout";

  private final ClassWriter writer;
  private final Type result;
  private final List<Object> constants = new ArrayList<>();

  /** Starts a class that implements the interface of {@code signature}. */
  Emitter(Signature signature) {
    this(signature, signature.interfaceName());
  }

  /** Starts a class that implements {@code interfaceName}, whose method has {@code signature}. */
  Emitter(Signature signature, String interfaceName) {
    this(signature, newWriter(interfaceName));
  }

  private Emitter(Signature signature, ClassWriter writer) {
    super(
        Opcodes.ASM9,
        writer.visitMethod(
            Opcodes.ACC_PUBLIC, Signature.METHOD, signature.descriptor(), null, null));
    this.writer = writer;
    this.result = signature.result();
  }

  void loadRun() {
    load(RUN_SLOT, Signature.RUN);
  }

  void loadDepth() {
    load(DEPTH_SLOT, Type.INT_TYPE);
  }

  /** Pushes {@code value} from a static final field, which the JIT treats as a constant. */
  void loadConstant(Object value) {
    getstatic(NAME, "constant" + constants.size(), typeOf(value).getDescriptor());
    constants.add(value);
  }

  /** Calls the method of one of the agent's own classes that has this name. */
  void call(Class<?> owner, String name) {
    call(
        Arrays.stream(owner.getDeclaredMethods())
            .filter(method -> method.getName().equals(name))
            .findFirst()
            .orElseThrow());
  }

  void call(Method method) {
    visitMethodInsn(
        Modifier.isStatic(method.getModifiers()) ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL,
        Type.getInternalName(method.getDeclaringClass()),
        method.getName(),
        Type.getMethodDescriptor(method),
        false);
  }

  /** Ends the scout here. */
  void end(String reason) {
    loadRun();
    aconst(reason);
    call(Run.class, "end");
    returnAnything();
  }

  void returnIfEnded() {
    loadRun();
    call(Run.class, "hasEnded");
    returnIfTrue();
  }

  /** Returns if the boolean on the stack is true. */
  void returnIfTrue() {
    Label goOn = new Label();
    ifeq(goOn);
    returnAnything();
    mark(goOn);
  }

  /** Returns a value that nobody will use, because the scout has ended. */
  void returnAnything() {
    pushZero(result);
    areturn(result);
  }

  void pushZero(Type type) {
    switch (type.getSort()) {
      case Type.VOID -> {}
      case Type.LONG -> lconst(0);
      case Type.FLOAT -> fconst(0);
      case Type.DOUBLE -> dconst(0);
      case Type.OBJECT, Type.ARRAY -> aconst(null);
      default -> iconst(0);
    }
  }

  /** Turns the primitive on the stack into the bits of a {@code long}. */
  void toBits(Type type) {
    if (type.getSort() == Type.DOUBLE) {
      invokestatic("java/lang/Double", "doubleToRawLongBits", "(D)J", false);
    } else if (type.getSort() != Type.LONG) {
      if (type.getSort() == Type.FLOAT) {
        invokestatic("java/lang/Float", "floatToRawIntBits", "(F)I", false);
      } else if (type.getSort() != Type.BOOLEAN) {
        cast(Type.INT_TYPE, type); // narrows, as the store would
      }
      visitInsn(Opcodes.I2L);
    }
  }

  /** The inverse of {@link #toBits}. */
  void fromBits(Type type) {
    if (type.getSort() == Type.DOUBLE) {
      invokestatic("java/lang/Double", "longBitsToDouble", "(J)D", false);
    } else if (type.getSort() != Type.LONG) {
      visitInsn(Opcodes.L2I);
      if (type.getSort() == Type.FLOAT) {
        invokestatic("java/lang/Float", "intBitsToFloat", "(I)F", false);
      }
    }
  }

  /** Boxes the value on the stack, whose type is erased, if it is a primitive. */
  void box(Type type) {
    if (!type.equals(Signature.OBJECT)) {
      Type box = Type.getType(Primitives.wrapperOf(type));
      invokestatic(box.getInternalName(), "valueOf", Type.getMethodDescriptor(box, type), false);
    }
  }

  /** Turns the object on the stack into a value of the erased {@code type}. */
  void unbox(Type type) {
    switch (type.getSort()) {
      case Type.VOID -> pop();
      case Type.INT, Type.LONG -> {
        call(Boxes.class, "toLong");
        cast(Type.LONG_TYPE, type);
      }
      case Type.FLOAT, Type.DOUBLE -> {
        call(Boxes.class, "toDouble");
        cast(Type.DOUBLE_TYPE, type);
      }
      default -> {}
    }
  }

  /** Defines the class. It can be unloaded once the instance is unreachable. */
  Object instantiate() throws Refusal {
    try {
      visitMaxs(0, 0);
      writeConstructor();
      writeConstants();
      return MethodHandles.lookup()
          .defineHiddenClassWithClassData(writer.toByteArray(), constants, true)
          .lookupClass()
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      throw new Refusal("cannot compile: " + e.getClass().getSimpleName());
    }
  }

  private static ClassWriter newWriter(String interfaceName) {
    ClassWriter writer =
        new ClassWriter(ClassWriter.COMPUTE_FRAMES) {
          @Override
          protected String getCommonSuperClass(String first, String second) {
            return "java/lang/Object"; // all that compiled code ever needs to know
          }
        };
    writer.visit(
        Opcodes.V17,
        Opcodes.ACC_FINAL,
        NAME,
        null,
        "java/lang/Object",
        new String[] {interfaceName});
    return writer;
  }

  private void writeConstructor() {
    MethodVisitor code = writer.visitMethod(0, "<init>", "()V", null, null);
    code.visitVarInsn(Opcodes.ALOAD, 0);
    code.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    code.visitInsn(Opcodes.RETURN);
    code.visitMaxs(0, 0);
  }

  private void writeConstants() {
    InstructionAdapter code =
        new InstructionAdapter(
            writer.visitMethod(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null));
    String handles = "java/lang/invoke/MethodHandles";
    String lookup = "Ljava/lang/invoke/MethodHandles$Lookup;";
    code.invokestatic(handles, "lookup", "()" + lookup, false);
    code.aconst("_");
    code.tconst(Type.getType(List.class));
    code.invokestatic(
        handles,
        "classData",
        "(" + lookup + "Ljava/lang/String;Ljava/lang/Class;)Ljava/lang/Object;",
        false);
    for (int i = 0; i < constants.size(); i++) {
      Type type = typeOf(constants.get(i));
      writer.visitField(
          Opcodes.ACC_STATIC | Opcodes.ACC_FINAL, "constant" + i, type.getDescriptor(), null, null);
      code.dup();
      code.iconst(i);
      code.invokeinterface("java/util/List", "get", "(I)Ljava/lang/Object;");
      code.checkcast(type);
      code.putstatic(NAME, "constant" + i, type.getDescriptor());
    }
    code.areturn(Type.VOID_TYPE);
    code.visitMaxs(0, 0);
  }

  private static Type typeOf(Object constant) {
    return Type.getType(constant.getClass());
  }
}
