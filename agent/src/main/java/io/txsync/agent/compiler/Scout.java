package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Locals;
import io.txsync.agent.sandbox.Run;
import java.util.List;
import java.util.Objects;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/** The compiled form of the code that follows one site. */
public final class Scout {
  private static final Signature ENTRY = new Signature(List.of(Signature.OBJECT), Type.VOID_TYPE);

  /** A method that starts in the middle. Its argument is the {@link Locals}. */
  interface Entry {
    void run(Run run, int depth, Object locals);
  }

  private final Entry entry;

  private Scout(Entry entry) {
    this.entry = entry;
  }

  /**
   * Compiles the rest of {@code method}, a method of {@code owner}.
   *
   * @param site the call or {@code monitorenter} at which the thread waits, or else a {@code nop}
   */
  public static Scout compile(Class<?> owner, MethodNode method, AbstractInsnNode site) {
    try {
      Emitter out = new Emitter(ENTRY, Type.getInternalName(Entry.class));
      Label resume = new Label();
      restoreLocals(ControlFlow.liveAfter(site, method), out);
      restoreStack(owner, method, site, out);
      out.goTo(resume);
      Translator translator = new Translator(method, new Scope(owner), new Program(owner), out);
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction == site) {
          out.end(Endings.AWAIT);
          out.mark(resume);
        } else if (ControlFlow.isReturn(instruction.getOpcode())) {
          out.end(Endings.RETURN);
        } else {
          translator.translate(instruction);
        }
      }
      return new Scout((Entry) out.instantiate());
    } catch (Refusal | AnalyzerException | RuntimeException | LinkageError e) {
      String reason = e instanceof Refusal refusal ? refusal.reason() : "cannot compile: " + e;
      return new Scout((run, depth, locals) -> run.end(reason));
    }
  }

  /**
   * Runs the scout, and returns what ended it. Throws nothing.
   *
   * @param locals the values of {@link ControlFlow#liveAfter}
   */
  public String run(Run run, Locals locals) {
    try {
      entry.run(run, 0, locals);
    } catch (Throwable thrown) {
      run.end(Endings.THROW);
    }
    run.keepLoads();
    return Objects.requireNonNullElse(run.ending(), Endings.RETURN);
  }

  private static void restoreLocals(List<ControlFlow.Local> live, Emitter out) {
    out.load(Emitter.FIRST_ARGUMENT, Signature.OBJECT);
    out.checkcast(Type.getType(Locals.class));
    for (int i = 0; i < live.size(); i++) {
      ControlFlow.Local local = live.get(i);
      out.dup();
      out.iconst(i);
      if (Primitives.isPrimitive(local.type())) {
        out.call(Locals.class, "getBits");
        out.fromBits(local.type());
      } else {
        out.call(Locals.class, "getRef");
      }
      out.store(Emitter.FIRST_ARGUMENT + local.slot(), local.type());
    }
    out.pop();
  }

  /** Operands under the site's own are not known, and zeros stand in. A try for a lock succeeds. */
  private static void restoreStack(
      Class<?> owner, MethodNode method, AbstractInsnNode site, Emitter out)
      throws AnalyzerException {
    Frame<BasicValue> after =
        new Analyzer<>(new BasicInterpreter())
            .analyze(Type.getInternalName(owner), method)[method.instructions.indexOf(site)];
    after.execute(site, new BasicInterpreter());
    Type result =
        site instanceof MethodInsnNode call ? Type.getReturnType(call.desc) : Type.VOID_TYPE;
    for (int i = 0; i < after.getStackSize() - (result.getSort() == Type.VOID ? 0 : 1); i++) {
      out.pushZero(after.getStack(i).getType());
    }
    switch (result.getSort()) {
      case Type.BOOLEAN -> out.iconst(1);
      case Type.LONG -> out.lconst(1);
      default -> out.pushZero(result);
    }
  }
}
