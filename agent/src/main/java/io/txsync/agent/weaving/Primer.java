package io.txsync.agent.weaving;

import io.txsync.agent.sites.CallKind;
import io.txsync.agent.sites.Linker;
import io.txsync.agent.sites.SiteSource;
import java.lang.invoke.MethodHandles;
import java.util.concurrent.locks.ReentrantLock;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/**
 * Links and makes each shape of rewritten call at start-up. The first ones initialize many classes,
 * the JDK's among them. Left to the program, that would delay its first waiter by tens of
 * milliseconds, and on a nearly full stack it would leave those classes unusable for good.
 */
public final class Primer {
  private static final String TAKES_OBJECT = "(Ljava/lang/Object;)V";

  private Primer() {}

  /** Makes the calls, on a lock of its own. The {@link Hook} must have been defined. */
  public static void run() throws ReflectiveOperationException {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    String name = Type.getInternalName(Primer.class).concat("$Call");
    writer.visit(Opcodes.V17, 0, name, null, "java/lang/Object", null);
    MethodVisitor code = writer.visitMethod(Opcodes.ACC_STATIC, "call", TAKES_OBJECT, null, null);
    String kind = CallKind.LOCK.name();
    code.visitVarInsn(Opcodes.ALOAD, 0);
    code.visitInvokeDynamicInsn(
        Linker.WANTS_SCOUT,
        "(Ljava/lang/Object;)Z",
        Hook.BOOTSTRAP,
        name,
        kind,
        HelperMethods.NONE);
    String section = SiteSource.encode(emptySection());
    code.visitVarInsn(Opcodes.ALOAD, 0);
    code.visitInsn(Opcodes.DUP); // as live locals: a reference and a primitive
    code.visitInsn(Opcodes.ICONST_0);
    code.visitInvokeDynamicInsn(
        Linker.SCOUTED_CALL,
        "(Ljava/lang/Object;Ljava/lang/Object;I)V",
        Hook.BOOTSTRAP,
        name,
        section,
        1,
        kind);
    code.visitInsn(Opcodes.ACONST_NULL); // a monitor's site has the shape of a helper's
    code.visitInvokeDynamicInsn(
        Linker.BEFORE_HELPER, TAKES_OBJECT, Hook.BOOTSTRAP, name, section, 1, name);
    code.visitInsn(Opcodes.RETURN);
    code.visitMaxs(0, 0);
    MethodHandles.lookup()
        .defineClass(writer.toByteArray())
        .getDeclaredMethod("call", Object.class)
        .invoke(null, new ReentrantLock());
  }

  private static MethodNode emptySection() {
    MethodNode method = new MethodNode(Opcodes.ACC_STATIC, "section", TAKES_OBJECT, null, null);
    method.visitVarInsn(Opcodes.ALOAD, 0);
    method.visitMethodInsn(
        Opcodes.INVOKEINTERFACE, "java/util/concurrent/locks/Lock", "lock", "()V", true);
    method.visitInsn(Opcodes.RETURN);
    method.visitMaxs(1, 1);
    return method;
  }
}
