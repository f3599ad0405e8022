package io.txsync.agent.weaving;

import io.txsync.agent.compiler.ControlFlow;
import io.txsync.agent.sites.CallKind;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** Recognizes the methods that return with a lock held, such as a guard's constructor. */
final class HelperMethods {
  /** The key of a method that is no helper. */
  static final String NONE = "";

  /** A factory that calls a constructor, which calls the method that locks. */
  private static final int MAX_FORWARDS = 2;

  /** A longer method does more than forward, and following its calls would slow start-up. */
  private static final int MAX_FORWARDING_INSTRUCTIONS = 24;

  private final ClassLoader loader;
  private final Callees callees;
  private final ClassOutline caller;

  HelperMethods(ClassLoader loader, Callees callees, ClassOutline caller) {
    this.loader = loader;
    this.callees = callees;
    this.caller = caller;
  }

  /** The key of {@code method} if it may return with the lock that {@code call} takes, or none. */
  static String keyOf(String owner, MethodNode method, MethodInsnNode call) {
    CallKind kind = CallKind.of(call.name, call.desc);
    boolean holds =
        kind != null
            && kind != CallKind.AWAIT
            && !hasFinally(method)
            && ControlFlow.canReturnWithout(call, HelperMethods::isUnlock);
    return holds ? owner + "." + method.name + method.desc : NONE;
  }

  /** Whether this is the block of a {@code finally} or of a resource. */
  static boolean catchesAll(TryCatchBlockNode block) {
    return block.type == null || block.type.equals("java/lang/Throwable");
  }

  /** The key of the helper that a call comes to, or {@link #NONE}. */
  String keyOf(String owner, String name, String descriptor) {
    if (!Callees.isOfProgram(owner)) {
      return NONE;
    }
    String callee = String.join(".", owner, name, descriptor);
    String key = callees.helpers.get(callee);
    if (key == null) {
      key = search(owner, name, descriptor, MAX_FORWARDS);
      callees.helpers.put(callee, key);
    }
    return key;
  }

  private String search(String named, String name, String descriptor, int forwardsLeft) {
    String owner = named;
    for (int level = 0; level < Callees.MAX_SUPERCLASSES && Callees.isOfProgram(owner); level++) {
      ClassOutline type =
          owner.equals(caller.reader.getClassName()) ? caller : Callees.read(loader, owner);
      if (type == null) {
        break;
      }
      MethodNode method = parse(type.reader, name, descriptor);
      if (method != null) {
        return searchCalls(owner, method, forwardsLeft);
      }
      owner = type.reader.getSuperName();
    }
    return NONE;
  }

  private String searchCalls(String owner, MethodNode method, int forwardsLeft) {
    boolean mayForward =
        forwardsLeft > 0
            && method.instructions.size() <= MAX_FORWARDING_INSTRUCTIONS
            && !hasFinally(method);
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof MethodInsnNode call) {
        String key = keyOf(owner, method, call);
        if (key.equals(NONE) && mayForward) {
          key = search(call.owner, call.name, call.desc, forwardsLeft - 1);
        }
        if (!key.equals(NONE)) {
          return key;
        }
      }
    }
    return NONE;
  }

  private static boolean hasFinally(MethodNode method) {
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      if (catchesAll(block)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isUnlock(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call && call.name.startsWith("unlock");
  }

  private static @Nullable MethodNode parse(ClassReader reader, String name, String descriptor) {
    @Nullable MethodNode[] found = {null};
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access, String each, String eachDescriptor, String signature, String[] thrown) {
            if (!each.equals(name) || !eachDescriptor.equals(descriptor)) {
              return null;
            }
            found[0] = new MethodNode(access, name, descriptor, null, null);
            return found[0];
          }
        },
        ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    return found[0];
  }
}
