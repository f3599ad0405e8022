package io.txsync.agent.weaving;

import io.txsync.agent.sites.Linker;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;

/**
 * The bootstrap method of rewritten calls. Its class is defined in {@code java.lang}, the one place
 * that every class loader can see and every module reads. It only forwards to the {@link Linker}.
 */
public final class Hook {
  private static final String CLASS = "java/lang/TxSyncAgentHook";
  private static final String FIELD = "linker";
  private static final String FUNCTION = "java/util/function/Function";

  private static final String DESCRIPTOR =
      "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
          + "[Ljava/lang/Object;)Ljava/lang/Object;";

  static final Handle BOOTSTRAP =
      new Handle(Opcodes.H_INVOKESTATIC, CLASS, "link", DESCRIPTOR, false);

  private Hook() {}

  /** Defines the class. {@code java.lang} must be open to the agent. */
  public static void define(Linker linker) throws ReflectiveOperationException {
    Class<?> hook =
        MethodHandles.privateLookupIn(Object.class, MethodHandles.lookup()).defineClass(write());
    Field field = hook.getDeclaredField(FIELD);
    field.setAccessible(true);
    field.set(null, linker);
  }

  private static byte[] write() {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(
        Opcodes.V17, Opcodes.ACC_PUBLIC | Opcodes.ACC_FINAL, CLASS, null, "java/lang/Object", null);
    String fieldType = Type.getObjectType(FUNCTION).getDescriptor();
    writer.visitField(
        Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_VOLATILE,
        FIELD,
        fieldType,
        null,
        null);
    int access = Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC | Opcodes.ACC_VARARGS;
    InstructionAdapter code =
        new InstructionAdapter(
            writer.visitMethod(access, BOOTSTRAP.getName(), DESCRIPTOR, null, null));
    Type object = Type.getType(Object.class);
    int arguments = Type.getArgumentCount(DESCRIPTOR);
    code.getstatic(CLASS, FIELD, fieldType);
    code.iconst(arguments);
    code.newarray(object);
    for (int i = 0; i < arguments; i++) {
      code.dup();
      code.iconst(i);
      code.load(i, object);
      code.astore(object);
    }
    code.invokeinterface(FUNCTION, "apply", "(Ljava/lang/Object;)Ljava/lang/Object;");
    code.areturn(object);
    code.visitMaxs(0, 0);
    return writer.toByteArray();
  }
}
