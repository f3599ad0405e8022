package io.txsync.agent.compiler;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The flow of a method as a scout runs it: without exception handlers. */
public final class ControlFlow {
  /** In the order of the load opcodes. */
  private static final List<Type> LOCAL_TYPES =
      List.of(Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE, Signature.OBJECT);

  /** A local variable and its erased type. */
  public record Local(int slot, Type type) {}

  private ControlFlow() {}

  /** The locals whose values at {@code start} can be read afterwards, by slot. */
  public static List<Local> liveAfter(AbstractInsnNode start, MethodNode method) {
    List<Local> live = new ArrayList<>();
    for (int slot = 0; slot < method.maxLocals; slot++) {
      Type type = typeOfFirstRead(start, slot);
      if (type != null) {
        live.add(new Local(slot, type));
      }
    }
    return live;
  }

  /** Whether the method can return after {@code start} without passing an instruction of a kind. */
  public static boolean canReturnWithout(AbstractInsnNode start, Predicate<AbstractInsnNode> kind) {
    Set<AbstractInsnNode> seen = new HashSet<>();
    Deque<AbstractInsnNode> pending = new ArrayDeque<>(successorsOf(start));
    while (!pending.isEmpty()) {
      AbstractInsnNode instruction = pending.pop();
      if (isReturn(instruction.getOpcode())) {
        return true;
      }
      if (!kind.test(instruction) && seen.add(instruction)) {
        pending.addAll(successorsOf(instruction));
      }
    }
    return false;
  }

  static List<AbstractInsnNode> successorsOf(AbstractInsnNode instruction) {
    List<AbstractInsnNode> successors = new ArrayList<>();
    int opcode = instruction.getOpcode();
    if (instruction instanceof TableSwitchInsnNode table) {
      successors.add(table.dflt);
      successors.addAll(table.labels);
    } else if (instruction instanceof LookupSwitchInsnNode lookup) {
      successors.add(lookup.dflt);
      successors.addAll(lookup.labels);
    } else {
      if (instruction instanceof JumpInsnNode jump) {
        successors.add(jump.label);
      }
      boolean leaves = isReturn(opcode) || opcode == Opcodes.GOTO || opcode == Opcodes.ATHROW;
      if (!leaves && instruction.getNext() != null) {
        successors.add(instruction.getNext());
      }
    }
    return successors;
  }

  static boolean isReturn(int opcode) {
    return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
  }

  private static @Nullable Type typeOfFirstRead(AbstractInsnNode start, int slot) {
    Set<AbstractInsnNode> seen = new HashSet<>();
    Deque<AbstractInsnNode> pending = new ArrayDeque<>(successorsOf(start));
    while (!pending.isEmpty()) {
      AbstractInsnNode instruction = pending.pop();
      if (instruction instanceof IincInsnNode increment && increment.var == slot) {
        return Type.INT_TYPE;
      } else if (instruction instanceof VarInsnNode local && local.var == slot) {
        if (local.getOpcode() <= Opcodes.ALOAD) {
          return LOCAL_TYPES.get(local.getOpcode() - Opcodes.ILOAD);
        }
      } else if (seen.add(instruction)) {
        pending.addAll(successorsOf(instruction));
      }
    }
    return null;
  }
}
