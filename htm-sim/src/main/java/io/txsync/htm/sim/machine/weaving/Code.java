package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Hooks;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** A few instructions that end in a call of one of the {@link Hooks}. */
final class Code {
  final InsnList instructions = new InsnList();

  Code then(int... opcodes) {
    for (int opcode : opcodes) {
      instructions.add(new InsnNode(opcode));
    }
    return this;
  }

  Code push(Object constant) {
    instructions.add(new LdcInsnNode(constant));
    return this;
  }

  InsnList call(String hook) {
    Method method =
        Stream.of(Hooks.class.getMethods())
            .filter(each -> each.getName().equals(hook))
            .findFirst()
            .orElseThrow();
    instructions.add(
        new MethodInsnNode(
            Opcodes.INVOKESTATIC,
            Type.getInternalName(Hooks.class),
            hook,
            Type.getMethodDescriptor(method)));
    return instructions;
  }
}
