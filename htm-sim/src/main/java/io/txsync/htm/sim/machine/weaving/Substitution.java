package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Substitutes;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Sends calls, and method references, to the {@link Substitutes}. */
final class Substitution {
  private static final String SUBSTITUTES = Type.getInternalName(Substitutes.class);

  /** Each replaced method's owner and name, with the descriptor of its substitute. */
  private static final Set<String> REPLACED =
      Stream.of(Substitutes.class.getMethods())
          .filter(method -> method.isAnnotationPresent(Substitutes.For.class))
          .map(Substitution::keyOf)
          .collect(Collectors.toUnmodifiableSet());

  private Substitution() {}

  static void apply(MethodInsnNode call) {
    String descriptor = asStatic(call.getOpcode() == Opcodes.INVOKESTATIC, call.owner, call.desc);
    if (call.getOpcode() != Opcodes.INVOKESPECIAL
        && REPLACED.contains(call.owner + "." + call.name + descriptor)) {
      call.setOpcode(Opcodes.INVOKESTATIC);
      call.owner = SUBSTITUTES;
      call.desc = descriptor;
      call.itf = false;
    }
  }

  static void apply(InvokeDynamicInsnNode site) {
    for (int i = 0; i < site.bsmArgs.length; i++) {
      if (site.bsmArgs[i] instanceof Handle target && target.getTag() >= Opcodes.H_INVOKEVIRTUAL) {
        String descriptor =
            asStatic(
                target.getTag() == Opcodes.H_INVOKESTATIC, target.getOwner(), target.getDesc());
        if (REPLACED.contains(target.getOwner() + "." + target.getName() + descriptor)) {
          site.bsmArgs[i] =
              new Handle(Opcodes.H_INVOKESTATIC, SUBSTITUTES, target.getName(), descriptor, false);
        }
      }
    }
  }

  private static String asStatic(boolean isStatic, String owner, String descriptor) {
    return isStatic ? descriptor : "(L" + owner + ";" + descriptor.substring(1);
  }

  private static String keyOf(Method substitute) {
    return Type.getInternalName(substitute.getAnnotation(Substitutes.For.class).value())
        + "."
        + substitute.getName()
        + Type.getMethodDescriptor(substitute);
  }
}
