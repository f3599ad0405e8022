package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Run;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/** One call instruction of a compiled method, and what it has been found to call. */
final class CallLink {
  /** Past this many receiver types, a hash look-up beats walking the list. */
  private static final int MAX_CASES = 8;

  /**
   * What a call does for one type of receiver.
   *
   * @param type a class, or the shape of a {@link Closure}; null for a call that does not dispatch
   */
  private record Case(@Nullable Object type, Object code, @Nullable Case next, int count) {}

  /** The key of a call that is too varied, or too foreign, for the list. */
  record Selector(Object type, String owner, String name, String descriptor) {}

  private final String owner;
  private final String name;
  private final String descriptor;
  private final Signature signature;
  private final Scope scope;
  private final Program program;

  private volatile @Nullable Case cases;

  CallLink(MethodInsnNode call, Scope scope, Program program) {
    this.owner = call.owner;
    this.name = call.name;
    this.descriptor = call.desc;
    this.signature = Signature.of(call.desc, call.getOpcode() != Opcodes.INVOKESTATIC);
    this.scope = scope;
    this.program = program;
  }

  /** The compiled method for a static, private, {@code super} or constructor call. */
  Object target(Run run) {
    Case only = cases;
    return only != null ? only.code : linkTarget(run);
  }

  /** The compiled method for a virtual or interface call. */
  Object select(Object receiver, Run run) {
    Case first = cases;
    return first != null && first.type == receiver.getClass()
        ? first.code
        : selectSlowly(receiver, run);
  }

  private Object linkTarget(Run run) {
    run.requireCompiler(this::target);
    Object code =
        Program.compileOrEnd(
            signature,
            () -> program.compile(Callee.find(scope.findClass(owner), name, descriptor)));
    cases = new Case(null, code, null, 1);
    return code;
  }

  private Object selectSlowly(Object receiver, Run run) {
    Object type = receiver instanceof Closure closure ? closure.shape() : receiver.getClass();
    Case first = cases;
    for (Case each = first; each != null; each = each.next) {
      if (each.type == type) {
        return each.code;
      }
    }
    Class<?> anchor = type instanceof Closure.Shape shape ? shape.host() : (Class<?>) type;
    int count = first == null ? 0 : first.count;
    if (count < MAX_CASES && program.mayReferTo(anchor)) {
      run.requireCompiler(compiler -> select(receiver, compiler));
      Object code = compileFor(type, program);
      cases = new Case(type, code, first, count + 1);
      return code;
    }
    Program shared = Program.sharedBy(anchor);
    Selector selector = new Selector(type, owner, name, descriptor);
    Object code = shared.selections.get(selector);
    if (code == null) {
      run.requireCompiler(compiler -> select(receiver, compiler));
      code = compileFor(type, shared);
      shared.selections.put(selector, code);
    }
    return code;
  }

  private Object compileFor(Object type, Program into) {
    return Program.compileOrEnd(
        signature,
        () -> {
          if (type instanceof Closure.Shape shape) {
            return Lambdas.compile(shape, name, descriptor, into);
          }
          Class<?> receiver = (Class<?>) type;
          if (Lambdas.isLambda(receiver)) {
            return Lambdas.compile(receiver, name, descriptor, into);
          }
          // Since Java 11 a private method is called with a virtual instruction, yet not
          // overridden.
          Class<?> named = scope.findClass(owner);
          if (!named.isAssignableFrom(receiver)) {
            throw new Refusal(Endings.THROW); // a cast that the scout left out would have failed
          }
          Callee declared = named.isArray() ? null : Callee.declaredBy(named, name, descriptor);
          boolean isPrivate = declared != null && Modifier.isPrivate(declared.access());
          return into.compile(Callee.find(isPrivate ? named : receiver, name, descriptor));
        });
  }
}
