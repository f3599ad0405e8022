package io.txsync.agent.compiler;

import java.util.Set;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The calls of loggers, which a scout steps over as if every level were off. They warm nothing that
 * matters, and would end it at their I/O.
 */
final class Logging {
  private static final Set<String> LOGGERS =
      Set.of(
          "java/io/PrintStream",
          "java/lang/System$Logger",
          "java/util/logging/Logger",
          "org/apache/commons/logging/Log",
          "org/apache/log4j/Category",
          "org/apache/log4j/Logger",
          "org/apache/logging/log4j/Logger",
          "org/jboss/logging/Logger",
          "org/slf4j/Logger");

  private Logging() {}

  /** Whether the call logs, or asks whether to. Either can return zero. */
  static boolean isSkipped(MethodInsnNode call) {
    int result = Type.getReturnType(call.desc).getSort();
    return LOGGERS.contains(call.owner)
        && !call.name.equals("<init>")
        && !call.name.equals("equals")
        && (result == Type.VOID || result == Type.BOOLEAN);
  }

  /** Whether the value that {@code instruction} leaves is the last argument of such a call. */
  static boolean consumesResultOf(AbstractInsnNode instruction) {
    AbstractInsnNode next = instruction.getNext();
    while (next != null && next.getOpcode() < 0) {
      next = next.getNext();
    }
    return next instanceof MethodInsnNode call && isSkipped(call);
  }
}
