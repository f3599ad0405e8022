package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Run;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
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

/** The compiled form of the code that follows one call of {@code lock} or {@code await}. */
public final class Scout {
  private static final Signature ENTRY = new Signature(List.of(Signature.OBJECT), Type.VOID_TYPE);

  /** A method that starts in the middle. Its argument is the array of live locals. */
  interface Entry {
    void run(Run run, int depth, Object locals);
  }

  private final Entry entry;

  private Scout(Entry entry) {
    this.entry = entry;
  }

  /** Compiles the rest of {@code method}, a method of {@code owner}, from after {@code call} on. */
  public static Scout compile(Class<?> owner, MethodNode method, MethodInsnNode call) {
    try {
      Emitter out = new Emitter(ENTRY, Type.getInternalName(Entry.class));
      Label resume = new Label();
      restoreLocals(ControlFlow.liveAfter(call, method), out);
      restoreStack(owner, method, call, out);
      out.goTo(resume);
      Translator translator = new Translator(method, new Scope(owner), new Program(owner), out);
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction == call) {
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
   * @param locals the boxed values of {@link ControlFlow#liveAfter}
   */
  public String run(Run run, @Nullable Object[] locals) {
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
    out.checkcast(Type.getType(Object[].class));
    for (int i = 0; i < live.size(); i++) {
      ControlFlow.Local local = live.get(i);
      out.dup();
      out.iconst(i);
      out.aload(Signature.OBJECT);
      out.unbox(local.type());
      out.store(Emitter.FIRST_ARGUMENT + local.slot(), local.type());
    }
    out.pop();
  }

  /** Operands under the receiver, and the call's own result, are not known. Zeros stand in. */
  private static void restoreStack(
      Class<?> owner, MethodNode method, MethodInsnNode call, Emitter out)
      throws AnalyzerException {
    Frame<BasicValue> frame =
        new Analyzer<>(new BasicInterpreter())
            .analyze(Type.getInternalName(owner), method)[method.instructions.indexOf(call)];
    for (int i = 0; i < frame.getStackSize() - 1; i++) {
      out.pushZero(frame.getStack(i).getType());
    }
    out.pushZero(Type.getReturnType(call.desc));
  }
}
