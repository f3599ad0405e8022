package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.internal.spi.Probe;
import io.txsync.internal.spi.Probe.Point;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Member;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes the methods that have a {@link Probe} report {@link Port.Events}. */
final class Probes {
  private Probes() {}

  static void insert(Class<?> owner, MethodNode method) {
    if (method.visibleAnnotations == null) {
      return;
    }
    for (AnnotationNode annotation : method.visibleAnnotations) {
      if (annotation.desc.equals(Type.getDescriptor(Probe.class))) {
        String[] typeAndName = (String[]) annotation.values.get(1);
        insert(owner, method, Point.valueOf(typeAndName[1]));
      }
    }
  }

  private static void insert(Class<?> owner, MethodNode method, Point point) {
    switch (point) {
      case ATTEMPT_BEGINS -> insertAttemptBegins(owner, method);
      case ATTEMPT_ENDS -> method.instructions.insert(attemptEnds(owner));
      case LOCK_TAKEN -> method.instructions.insert(new Code().call("lockTaken"));
      case LOCK_RELEASED -> method.instructions.insert(new Code().call("lockReleased"));
      case COMMITTED, IS_SCOUT -> {}
    }
  }

  /** Not at the entry, since the method may first end the last attempt once more. */
  private static void insertAttemptBegins(Class<?> owner, MethodNode method) {
    for (var instruction : method.instructions.toArray()) {
      if (instruction instanceof MethodInsnNode call
          && marked(targetOf(call, owner).getDeclaredMethods(), Point.ATTEMPT_BEGINS)
              .anyMatch(call.name::equals)) {
        method.instructions.insertBefore(call, new Code().call("attemptBegins"));
      }
    }
  }

  private static InsnList attemptEnds(Class<?> owner) {
    String name = Type.getInternalName(owner);
    String committed = marked(owner.getDeclaredFields(), Point.COMMITTED).findAny().orElseThrow();
    String isScout = marked(owner.getDeclaredMethods(), Point.IS_SCOUT).findAny().orElseThrow();
    Code code = new Code();
    code.instructions.add(new VarInsnNode(Opcodes.ALOAD, 0));
    code.instructions.add(new FieldInsnNode(Opcodes.GETFIELD, name, committed, "Z"));
    code.instructions.add(new VarInsnNode(Opcodes.ALOAD, 0));
    code.instructions.add(new MethodInsnNode(Opcodes.INVOKEVIRTUAL, name, isScout, "()Z"));
    return code.call("attemptEnds");
  }

  private static <M extends Member & AnnotatedElement> Stream<String> marked(
      M[] members, Point point) {
    return Stream.of(members)
        .filter(member -> member.isAnnotationPresent(Probe.class))
        .filter(member -> member.getAnnotation(Probe.class).value() == point)
        .map(member -> member.getName());
  }

  private static Class<?> targetOf(MethodInsnNode call, Class<?> caller) {
    try {
      return Class.forName(call.owner.replace('/', '.'), false, caller.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new LinkageError("cannot find " + call.owner, e);
    }
  }
}
