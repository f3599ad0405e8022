package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.alwaysScouting;
import static io.txsync.agent.it.Scouts.endingsOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.MethodHandles;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Class files that this project's compiler would not write. */
class GeneratedClassesIT {
  private static final String PACKAGE = "io/txsync/agent/it/";
  private static final String LOCK = "java/util/concurrent/locks/Lock";

  @Test
  void java7ClassWithoutLineNumbersScouts() throws Exception {
    assertThat(endingsOfGenerated("Java7", Opcodes.V1_7, 0)).containsExactly(UNLOCK);
    assertThat(LiveReport.text()).contains("Java7.section#1 lock()");
  }

  @Test
  void java6ClassIsLeftAloneAndReported() throws Exception {
    assertThat(endingsOfGenerated("Java6", Opcodes.V1_6, 0)).isEmpty();
    assertThat(LiveReport.text()).contains("Java6: untouched, compiled for Java 6");
  }

  /** The first size is just within what the JIT compiles, and the second what the JVM loads. */
  @ParameterizedTest
  @ValueSource(ints = {7_980, 65_520})
  void methodThatWouldGrowTooLargeIsLeftAloneAndReported(int padding) throws Exception {
    String name = "Padded" + padding;
    assertThat(endingsOfGenerated(name, Opcodes.V17, padding)).isEmpty();
    assertThat(LiveReport.text())
        .contains(name + ".section#1 lock(): untouched, the method is too large");
  }

  /** Runs {@code lock.lock(); padding; lock.unlock();} in a new class. */
  private static Set<String> endingsOfGenerated(String name, int version, int padding)
      throws Exception {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(version, Opcodes.ACC_SUPER, PACKAGE + name, null, "java/lang/Object", null);
    MethodVisitor code =
        writer.visitMethod(Opcodes.ACC_STATIC, "section", "(L" + LOCK + ";)V", null, null);
    code.visitVarInsn(Opcodes.ALOAD, 0);
    code.visitMethodInsn(Opcodes.INVOKEINTERFACE, LOCK, "lock", "()V", true);
    for (int i = 0; i < padding; i++) {
      code.visitInsn(Opcodes.NOP);
    }
    code.visitVarInsn(Opcodes.ALOAD, 0);
    code.visitMethodInsn(Opcodes.INVOKEINTERFACE, LOCK, "unlock", "()V", true);
    code.visitInsn(Opcodes.RETURN);
    code.visitMaxs(0, 0);
    Class<?> type = MethodHandles.lookup().defineClass(writer.toByteArray());
    return endingsOf(
        () -> type.getDeclaredMethod("section", Lock.class).invoke(null, alwaysScouting()));
  }
}
