package io.txsync.agent.compiler;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ARRAYLENGTH;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IASTORE;
import static org.objectweb.asm.Opcodes.IFNONNULL;
import static org.objectweb.asm.Opcodes.IFNULL;
import static org.objectweb.asm.Opcodes.IINC;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.NEWARRAY;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RET;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SALOAD;
import static org.objectweb.asm.Opcodes.SASTORE;
import static org.objectweb.asm.Opcodes.SIPUSH;
import static org.objectweb.asm.Opcodes.TABLESWITCH;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Run;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Translates one method's instructions. Only those that {@link #isHarmless} lists are copied; any
 * that this class does not know ends the scout.
 */
final class Translator {
  private final MethodNode source;
  private final Scope scope;
  private final Emitter out;
  private final HeapTranslator heap;
  private final CallTranslator calls;
  private final Set<AbstractInsnNode> loopHeads = new HashSet<>();

  Translator(MethodNode source, Scope scope, Program program, Emitter out) {
    this.source = source;
    this.scope = scope;
    this.out = out;
    this.heap = new HeapTranslator(scope, out);
    this.calls = new CallTranslator(scope, program, out, Emitter.FIRST_ARGUMENT + source.maxLocals);
    findLoopHeads();
  }

  /** Compiles a whole method. */
  static Object compile(MethodNode source, Scope scope, Program program) throws Refusal {
    Emitter out = new Emitter(Signature.of(source.desc, (source.access & ACC_STATIC) == 0));
    if (makesCalls(source)) { // otherwise only its loops can take long, and they are charged
      out.loadRun();
      out.loadDepth();
      out.call(Run.class, "endsAtCall");
      out.returnIfTrue();
    }
    Translator translator = new Translator(source, scope, program, out);
    source.instructions.forEach(translator::translate);
    return out.instantiate();
  }

  private static boolean makesCalls(MethodNode method) {
    return Arrays.stream(method.instructions.toArray())
        .anyMatch(each -> each instanceof MethodInsnNode || each instanceof InvokeDynamicInsnNode);
  }

  void translate(AbstractInsnNode instruction) {
    try {
      translateOrRefuse(instruction);
    } catch (Refusal refusal) {
      out.end(refusal.reason()); // only the scouts that get here need to end
    }
  }

  private void translateOrRefuse(AbstractInsnNode instruction) throws Refusal {
    int opcode = instruction.getOpcode();
    if (instruction instanceof LabelNode) {
      translateLabel(instruction);
    } else if (isHarmless(opcode)) {
      instruction.accept(out);
    } else if (instruction instanceof VarInsnNode local && opcode != RET) {
      out.visitVarInsn(opcode, Emitter.FIRST_ARGUMENT + local.var);
    } else if (instruction instanceof IincInsnNode increment) {
      out.iinc(Emitter.FIRST_ARGUMENT + increment.var, increment.incr);
    } else if (instruction instanceof LdcInsnNode constant) {
      translateConstant(constant.cst);
    } else if (instruction instanceof FieldInsnNode field) {
      heap.accessField(field);
      if (opcode == PUTFIELD || opcode == PUTSTATIC) {
        out.returnIfEnded();
      }
    } else if (instruction instanceof TypeInsnNode type) {
      heap.useType(type);
    } else if (instruction instanceof MethodInsnNode call) {
      calls.invoke(call);
    } else if (instruction instanceof InvokeDynamicInsnNode call) {
      calls.invokeDynamic(call);
    } else if (opcode >= IALOAD && opcode <= SALOAD) {
      heap.loadElement(opcode - IALOAD);
    } else if (opcode >= IASTORE && opcode <= SASTORE) {
      heap.storeElement(opcode - IASTORE);
      out.returnIfEnded();
    } else if (opcode == ARRAYLENGTH) {
      heap.arrayLength();
    } else if (opcode == NEWARRAY) {
      heap.newPrimitiveArray(((IntInsnNode) instruction).operand);
    } else if (opcode == ATHROW) {
      out.end(Endings.THROW);
    } else if (opcode == MONITORENTER) {
      out.loadRun();
      out.call(Run.class, "pretendToEnter");
    } else if (opcode == MONITOREXIT) {
      out.loadRun();
      out.call(Run.class, "pretendToExit");
      out.returnIfTrue();
    } else if (opcode >= 0) { // the rest are line numbers and frames
      throw new Refusal("unsupported instruction: opcode " + opcode);
    }
  }

  /** Small constants, stack shuffles, arithmetic, branches and returns. */
  private static boolean isHarmless(int opcode) {
    return (opcode >= NOP && opcode <= SIPUSH)
        || (opcode >= POP && opcode <= GOTO && opcode != IINC)
        || (opcode >= TABLESWITCH && opcode <= RETURN)
        || opcode == IFNULL
        || opcode == IFNONNULL;
  }

  private void translateLabel(AbstractInsnNode label) {
    label.accept(out);
    if (loopHeads.contains(label)) {
      out.loadRun();
      out.call(Run.class, "endsAtStep");
      out.returnIfTrue();
    }
  }

  private void translateConstant(Object constant) throws Refusal {
    if (constant instanceof Number || constant instanceof String) {
      out.visitLdcInsn(constant);
    } else if (constant instanceof Type type && type.getSort() != Type.METHOD) {
      out.loadConstant(scope.findClass(type.getInternalName()));
    } else {
      throw new Refusal("unsupported constant");
    }
  }

  /** Every cycle has a backward jump, so a step charged at each one's target bounds every loop. */
  private void findLoopHeads() {
    Set<AbstractInsnNode> passed = new HashSet<>();
    for (AbstractInsnNode instruction : source.instructions) {
      passed.add(instruction);
      for (AbstractInsnNode successor : ControlFlow.successorsOf(instruction)) {
        if (passed.contains(successor)) {
          loopHeads.add(successor);
        }
      }
    }
  }
}
