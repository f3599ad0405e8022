package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Port;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes four of the library's methods report {@link Port.Events} as they are entered. */
final class Probes {
  private static final String TRANSACTION = "io/txsync/stm/runtime/Transaction";

  private Probes() {}

  static void insert(String owner, MethodNode method) {
    switch (owner + "." + method.name) {
      case TRANSACTION + ".startAttempt" -> insertAttemptBegins(method);
      case TRANSACTION + ".end" -> method.instructions.insert(attemptEnds());
      case "io/txsync/locks/OwnedLock.own" -> {
        Code code = new Code();
        code.instructions.add(new VarInsnNode(Opcodes.ILOAD, 1));
        method.instructions.insert(code.call("lockTaken"));
      }
      case "io/txsync/locks/QueuedLock.release" ->
          method.instructions.insert(new Code().call("lockReleased"));
      default -> {}
    }
  }

  /** Not at the entry, since the method may first end the last attempt once more. */
  private static void insertAttemptBegins(MethodNode method) {
    for (var instruction : method.instructions.toArray()) {
      if (instruction instanceof MethodInsnNode call && call.name.equals("begin")) {
        method.instructions.insertBefore(call, new Code().call("attemptBegins"));
      }
    }
  }

  private static InsnList attemptEnds() {
    Code code = new Code();
    code.instructions.add(new VarInsnNode(Opcodes.ALOAD, 0));
    code.instructions.add(new FieldInsnNode(Opcodes.GETFIELD, TRANSACTION, "committed", "Z"));
    code.instructions.add(new VarInsnNode(Opcodes.ALOAD, 0));
    code.instructions.add(new MethodInsnNode(Opcodes.INVOKEVIRTUAL, TRANSACTION, "isScout", "()Z"));
    return code.call("attemptEnds");
  }
}
