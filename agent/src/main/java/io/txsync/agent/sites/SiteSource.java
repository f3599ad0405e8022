package io.txsync.agent.sites;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Carries a method's bytecode, as it was when it was rewritten, in a string constant of its own
 * class. The scout then fits the locals that it is passed even if another agent has changed the
 * method, and the agent needs no table of classes that would outlive them.
 */
public final class SiteSource {
  /** A constant holds 65,535 bytes, and each character here takes two at most. */
  public static final int MAX_LENGTH = 32_767;

  private SiteSource() {}

  /** The calls that could scout. A site is known by its position in this list. */
  public static List<MethodInsnNode> callsIn(MethodNode method) {
    List<MethodInsnNode> calls = new ArrayList<>();
    for (AbstractInsnNode instruction : method.instructions) {
      int opcode = instruction.getOpcode();
      if ((opcode == Opcodes.INVOKEVIRTUAL || opcode == Opcodes.INVOKEINTERFACE)
          && instruction instanceof MethodInsnNode call
          && CallKind.of(call.name, call.desc) != null) {
        calls.add(call);
      }
    }
    return calls;
  }

  /** Writes a class file with this one method, a byte to a character. */
  public static String encode(MethodNode method) {
    MethodNode bare = new MethodNode(method.access, method.name, method.desc, null, null);
    for (AbstractInsnNode instruction : method.instructions) {
      int type = instruction.getType();
      if (type != AbstractInsnNode.FRAME && type != AbstractInsnNode.LINE) {
        instruction.accept(bare);
      }
    }
    method.tryCatchBlocks.forEach(block -> block.accept(bare)); // a call may be in a handler
    method.instructions.resetLabels();
    bare.visitMaxs(method.maxStack, method.maxLocals);
    ClassWriter writer = new ClassWriter(0);
    writer.visit(Opcodes.V17, 0, "Site", null, "java/lang/Object", null);
    bare.accept(writer);
    return new String(writer.toByteArray(), StandardCharsets.ISO_8859_1);
  }

  /** The inverse of {@link #encode}. */
  public static MethodNode decode(String source) {
    ClassNode type = new ClassNode();
    new ClassReader(source.getBytes(StandardCharsets.ISO_8859_1)).accept(type, 0);
    return type.methods.get(0);
  }
}
