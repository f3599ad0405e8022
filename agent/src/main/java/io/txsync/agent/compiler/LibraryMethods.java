package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Run;
import io.txsync.agent.sandbox.Substitutes;
import io.txsync.internal.spi.InScout;
import io.txsync.internal.spi.StandIns;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/** Replaces the library's methods as their {@link InScout} and {@link StandIns} ask. */
final class LibraryMethods {
  private LibraryMethods() {}

  /** Returns what replaces {@code callee}, or null if nothing does. */
  static @Nullable Object compile(Callee callee, Program program) throws Refusal {
    InScout.Effect effect =
        ClassFile.of(callee.owner()).effectOf(callee.name(), callee.descriptor());
    if (effect == null) {
      Callee standIn = standInFor(callee);
      return standIn == null ? null : program.compile(standIn);
    }
    return switch (effect) {
      case LOCKS -> substitute(callee, "lock", Run.class, Object.class);
      case UNLOCKS -> substitute(callee, "unlock", Run.class, Object.class);
      case WAITS -> substitute(callee, "await", Run.class);
      case STOPS -> substitute(callee, "stop", Run.class);
      case RUNS_BODY -> runBody(callee, program);
    };
  }

  /** Returns null if the callee's class has no stand-ins, and refuses if this one is missing. */
  static @Nullable Callee standInFor(Callee callee) throws Refusal {
    Type named = ClassFile.of(callee.owner()).standIns();
    if (named == null) {
      return null;
    }
    Class<?> standIns = new Scope(callee.owner()).findClass(named.getInternalName());
    String descriptor = ClassFile.of(standIns).descriptorOf(callee.name(), callee.signature());
    if (descriptor == null) {
      throw new Refusal("no stand-in: " + callee);
    }
    return Callee.find(standIns, callee.name(), descriptor);
  }

  private static Object substitute(Callee callee, String name, Class<?>... parameters)
      throws Refusal {
    try {
      return Intrinsics.substitute(
          callee.signature(), Substitutes.class.getMethod(name, parameters));
    } catch (NoSuchMethodException e) {
      throw new LinkageError("no substitute for " + callee, e);
    }
  }

  private static Object runBody(Callee callee, Program program) throws Refusal {
    Scope scope = new Scope(callee.owner());
    String function = Type.getArgumentTypes(callee.descriptor())[1].getInternalName();
    Method apply =
        Arrays.stream(scope.findClass(function).getMethods())
            .filter(method -> Modifier.isAbstract(method.getModifiers()))
            .findAny()
            .orElseThrow();
    MethodNode code =
        new MethodNode(callee.access(), callee.name(), callee.descriptor(), null, null);
    code.visitVarInsn(Opcodes.ALOAD, 1);
    code.visitVarInsn(Opcodes.ALOAD, 0);
    code.visitMethodInsn(
        Opcodes.INVOKEINTERFACE, function, apply.getName(), Type.getMethodDescriptor(apply), true);
    code.visitInsn(Opcodes.ARETURN);
    code.visitMaxs(2, Type.getArgumentsAndReturnSizes(callee.descriptor()) >> 2);
    return Translator.compile(code, scope, program);
  }
}
