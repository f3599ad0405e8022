package io.txsync.agent.sites;

import io.txsync.agent.compiler.Scout;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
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

  /** A site is known by how many instructions come before it. */
  public static int positionOf(AbstractInsnNode site) {
    int position = 0;
    for (AbstractInsnNode each = site.getPrevious(); each != null; each = each.getPrevious()) {
      position += each.getOpcode() < 0 ? 0 : 1;
    }
    return position;
  }

  /**
   * Compiles the scout of the site at {@code position} in an {@linkplain #encode encoded} method.
   */
  static Scout compile(Class<?> owner, String source, int position) {
    ClassNode type = new ClassNode();
    new ClassReader(source.getBytes(StandardCharsets.ISO_8859_1)).accept(type, 0);
    MethodNode method = type.methods.get(0);
    AbstractInsnNode site =
        Arrays.stream(method.instructions.toArray())
            .filter(instruction -> instruction.getOpcode() >= 0)
            .toList()
            .get(position);
    return Scout.compile(owner, method, site);
  }

  /**
   * Compiles a call of a synchronized method as {@code synchronized (monitor) { call }}, whose
   * locals are the monitor and the arguments.
   */
  static Scout compile(Class<?> owner, MethodInsnNode call) {
    String descriptor =
        "(Ljava/lang/Object;" + call.desc.substring(1, call.desc.indexOf(')')) + ")V";
    MethodNode method = new MethodNode(Opcodes.ACC_STATIC, "site", descriptor, null, null);
    GeneratorAdapter code = new GeneratorAdapter(method, method.access, method.name, descriptor);
    code.loadArg(0);
    code.monitorEnter();
    AbstractInsnNode site = method.instructions.getLast();
    int first = call.getOpcode() == Opcodes.INVOKESTATIC ? 1 : 0;
    code.loadArgs(first, Type.getArgumentCount(descriptor) - first);
    call.accept(method);
    code.loadArg(0);
    code.monitorExit();
    code.returnValue();
    method.maxLocals = Type.getArgumentsAndReturnSizes(descriptor) >> 2;
    method.maxStack = method.maxLocals + 2;
    return Scout.compile(owner, method, site);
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
}
