package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Endings;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The compiled methods of one call site. Sites share none, so each has links that fit its own keys
 * and comparators, and all of it goes when the site's class is unloaded.
 *
 * <p>A program must not keep a class alive that its home would not. For a receiver from some other
 * loader, it turns to a program whose home is that receiver's class, and keeps no reference to it.
 */
final class Program {
  private static final ClassValue<Program> SHARED =
      new ClassValue<>() {
        @Override
        protected Program computeValue(Class<?> home) {
          return new Program(home);
        }
      };

  /** Compiles something. */
  interface Compilation {
    Object run() throws Refusal;
  }

  /** For the links of other programs, which read it from any thread. */
  final Map<CallLink.Selector, Object> selections = new ConcurrentHashMap<>();

  private final Class<?> home;
  private final Map<Callee, Object> compiled = new HashMap<>();

  Program(Class<?> home) {
    this.home = home;
  }

  static Program sharedBy(Class<?> home) {
    return SHARED.get(home);
  }

  /** The result of {@code compilation} or, failing that, a method that ends the scout. */
  static Object compileOrEnd(Signature signature, Compilation compilation) {
    String reason;
    try {
      return compilation.run();
    } catch (Refusal refusal) {
      reason = refusal.reason();
    } catch (RuntimeException | LinkageError e) {
      reason = "cannot compile: " + e.getClass().getSimpleName();
    }
    Emitter out = new Emitter(signature);
    out.end(reason);
    try {
      return out.instantiate();
    } catch (Refusal refusal) {
      throw new IllegalStateException(refusal);
    }
  }

  boolean mayReferTo(Class<?> type) {
    return Lifetimes.outlives(type, home);
  }

  Object compile(Callee callee) throws Refusal {
    Object code = compiled.get(callee);
    if (code == null) {
      code = compileAfresh(callee);
      compiled.put(callee, code);
    }
    return code;
  }

  private Object compileAfresh(Callee callee) throws Refusal {
    Object intrinsic = Intrinsics.compile(callee, this);
    if (intrinsic != null) {
      return intrinsic;
    } else if (Modifier.isNative(callee.access())) {
      throw new Refusal("native method: " + callee);
    } else if (Modifier.isAbstract(callee.access())) {
      throw new Refusal(Endings.THROW);
    }
    return Translator.compile(
        ClassFile.of(callee.owner()).parse(callee.name(), callee.descriptor()),
        new Scope(callee.owner()),
        this);
  }
}
