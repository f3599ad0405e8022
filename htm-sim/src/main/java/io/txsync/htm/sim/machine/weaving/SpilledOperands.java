package io.txsync.htm.sim.machine.weaving;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.ISTORE;

import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** A call's arguments, which wait beyond the method's own locals while a hook gets the receiver. */
final class SpilledOperands {
  final Type[] arguments;

  private final int[] locals;
  private final int receiver;

  SpilledOperands(MethodNode method, MethodInsnNode call) {
    this.arguments = Type.getArgumentTypes(call.desc);
    this.locals = new int[arguments.length];
    this.receiver = method.maxLocals;
    int next = receiver + 1;
    for (int i = 0; i < arguments.length; i++) {
      locals[i] = next;
      next += arguments[i].getSize();
    }
  }

  /** Takes the arguments off the stack. */
  Code store() {
    Code code = new Code();
    for (int i = arguments.length - 1; i >= 0; i--) {
      code.instructions.add(new VarInsnNode(arguments[i].getOpcode(ISTORE), locals[i]));
    }
    return code;
  }

  /** Pushes the first few arguments. */
  Code load(Code code, int count) {
    for (int i = 0; i < count; i++) {
      code.instructions.add(new VarInsnNode(arguments[i].getOpcode(ILOAD), locals[i]));
    }
    return code;
  }

  Code loadAll() {
    return load(new Code(), arguments.length);
  }

  /** Copies the receiver, which is on top of the stack, for {@link #loadReceiver}. */
  void keepReceiver(Code code) {
    code.then(DUP).instructions.add(new VarInsnNode(ASTORE, receiver));
  }

  Code loadReceiver(Code code) {
    code.instructions.add(new VarInsnNode(ALOAD, receiver));
    return code;
  }
}
