package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Substitutes;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Sends calls, and method references, to the {@link Substitutes}. */
final class Substitution {
  private static final String SUBSTITUTES = Type.getInternalName(Substitutes.class);

  /** By the owner, name and descriptor of each replaced method, its substitute's descriptor. */
  private static final Map<String, String> REPLACED = findSubstitutes();

  private Substitution() {}

  static void apply(MethodInsnNode call) {
    String descriptor = REPLACED.get(call.owner + "." + call.name + call.desc);
    if (descriptor != null && call.getOpcode() != Opcodes.INVOKESPECIAL) {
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
            REPLACED.get(target.getOwner() + "." + target.getName() + target.getDesc());
        if (descriptor != null) {
          site.bsmArgs[i] =
              new Handle(Opcodes.H_INVOKESTATIC, SUBSTITUTES, target.getName(), descriptor, false);
          retypeBoundReceiver(site, target, descriptor);
        }
      }
    }
  }

  /** What a lambda captures for a static method must have exactly its parameter's type. */
  private static void retypeBoundReceiver(
      InvokeDynamicInsnNode site, Handle target, String substitute) {
    Type[] captured = Type.getArgumentTypes(site.desc);
    if (target.getTag() != Opcodes.H_INVOKESTATIC && captured.length > 0) {
      captured[0] = Type.getArgumentTypes(substitute)[0];
      site.desc = Type.getMethodDescriptor(Type.getReturnType(site.desc), captured);
    }
  }

  private static Map<String, String> findSubstitutes() {
    Map<String, String> found = new HashMap<>();
    for (Method substitute : Substitutes.class.getMethods()) {
      Substitutes.For replaces = substitute.getAnnotation(Substitutes.For.class);
      for (Class<?> owner : replaces == null ? new Class<?>[0] : replaces.value()) {
        found.put(keyOf(owner, substitute), Type.getMethodDescriptor(substitute));
      }
    }
    return Map.copyOf(found);
  }

  private static String keyOf(Class<?> owner, Method substitute) {
    Class<?>[] parameters = substitute.getParameterTypes();
    for (Method method : owner.getMethods()) {
      int receivers = Modifier.isStatic(method.getModifiers()) ? 0 : 1;
      if (method.getName().equals(substitute.getName())
          && parameters.length >= receivers
          && Arrays.equals(
              method.getParameterTypes(),
              Arrays.copyOfRange(parameters, receivers, parameters.length))) {
        return Type.getInternalName(owner)
            + "."
            + method.getName()
            + Type.getMethodDescriptor(method);
      }
    }
    throw new LinkageError(substitute + " replaces no method of " + owner);
  }
}
