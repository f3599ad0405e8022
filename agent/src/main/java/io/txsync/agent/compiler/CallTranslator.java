package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.HandleAccess;
import io.txsync.agent.sandbox.HandleAccess.Operation;
import io.txsync.agent.sandbox.Strings;
import java.lang.invoke.VarHandle.AccessMode;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Translates calls: of methods, of {@code VarHandle} access modes, and dynamic ones. */
final class CallTranslator {
  private final Scope scope;
  private final Program program;
  private final Emitter out;

  /**
   * The first slot beyond the method's own locals. Arguments wait there while the callee is found.
   */
  private final int firstSpareSlot;

  CallTranslator(Scope scope, Program program, Emitter out, int firstSpareSlot) {
    this.scope = scope;
    this.program = program;
    this.out = out;
    this.firstSpareSlot = firstSpareSlot;
  }

  void invoke(MethodInsnNode call) {
    Signature signature = Signature.of(call.desc, call.getOpcode() != Opcodes.INVOKESTATIC);
    if (call.owner.equals("java/lang/Object") && call.name.equals("<init>")) {
      out.pop();
    } else if (Logging.isSkipped(call)) {
      spill(signature.parameters());
      out.pushZero(signature.result());
    } else if (call.owner.equals("java/lang/invoke/VarHandle") && isAccessMode(call.name)) {
      Operation operation = operationOf(call.name);
      pack(signature.parameters());
      out.loadConstant(operation);
      out.loadRun();
      out.call(HandleAccess.class, "invoke");
      out.unbox(signature.result());
    } else {
      int[] slots = spill(signature.parameters());
      out.loadConstant(new CallLink(call, scope, program));
      boolean isVirtual =
          call.getOpcode() == Opcodes.INVOKEVIRTUAL || call.getOpcode() == Opcodes.INVOKEINTERFACE;
      if (isVirtual) {
        out.load(slots[0], Signature.OBJECT);
      }
      out.loadRun();
      out.call(CallLink.class, isVirtual ? "select" : "target");
      callCompiled(signature, slots);
    }
  }

  void invokeDynamic(InvokeDynamicInsnNode call) throws Refusal {
    Signature signature = Signature.of(call.desc, false);
    switch (call.bsm.getOwner()) {
      case "java/lang/invoke/LambdaMetafactory" -> {
        Closure.Shape shape = Closure.Shape.of(call, scope);
        pack(signature.parameters());
        out.loadConstant(shape);
        out.loadRun();
        out.call(Closure.class, "create");
      }
      case "java/lang/runtime/ObjectMethods" -> {
        Object code = Translator.compile(RecordMethods.synthesize(call), scope, program);
        int[] slots = spill(signature.parameters());
        out.loadConstant(new Compiled(code));
        out.call(Compiled.class, "code");
        callCompiled(signature, slots);
      }
      case "java/lang/invoke/StringConcatFactory" -> concatenate(call, signature);
      default -> throw new Refusal("unsupported invokedynamic: " + call.bsm.getName());
    }
  }

  private void concatenate(InvokeDynamicInsnNode call, Signature signature) {
    if (Logging.consumesResultOf(call)) {
      spill(signature.parameters());
      out.aconst("");
      return;
    }
    StringBuilder kinds = new StringBuilder();
    for (Type operand : Type.getArgumentTypes(call.desc)) {
      kinds.append(operand.getDescriptor().charAt(0));
    }
    pack(signature.parameters());
    out.aconst(call.bsmArgs.length > 0 ? (String) call.bsmArgs[0] : "\1".repeat(kinds.length()));
    out.aconst(kinds.toString());
    out.loadRun();
    out.call(Strings.class, "concatenate");
  }

  /** Holds a compiled method in a constant, whose field cannot name the method's hidden class. */
  record Compiled(Object code) {}

  /** Calls the compiled method on the stack. */
  private void callCompiled(Signature signature, int[] slots) {
    out.loadRun();
    out.loadDepth();
    out.iconst(1);
    out.add(Type.INT_TYPE);
    for (int i = 0; i < slots.length; i++) {
      out.load(slots[i], signature.parameters().get(i));
    }
    out.invokeinterface(signature.interfaceName(), Signature.METHOD, signature.descriptor());
    out.returnIfEnded();
  }

  /** Moves values from the stack to spare slots, and returns those. */
  private int[] spill(List<Type> types) {
    int[] slots = new int[types.size()];
    int next = firstSpareSlot;
    for (int i = types.size() - 1; i >= 0; i--) {
      slots[i] = next;
      out.store(next, types.get(i));
      next += types.get(i).getSize();
    }
    return slots;
  }

  /** Replaces values on the stack with a new array of them, boxed. */
  private void pack(List<Type> types) {
    int[] slots = spill(types);
    out.iconst(slots.length);
    out.newarray(Signature.OBJECT);
    for (int i = 0; i < slots.length; i++) {
      out.dup();
      out.iconst(i);
      out.load(slots[i], types.get(i));
      out.box(types.get(i));
      out.astore(Signature.OBJECT);
    }
  }

  private static boolean isAccessMode(String name) {
    return Arrays.stream(AccessMode.values()).anyMatch(mode -> mode.methodName().equals(name));
  }

  private static Operation operationOf(String mode) {
    if (mode.startsWith("getAndBitwiseOr")) {
      return Operation.GET_AND_OR;
    } else if (mode.startsWith("getAndBitwiseAnd")) {
      return Operation.GET_AND_AND;
    } else if (mode.startsWith("getAndBitwiseXor")) {
      return Operation.GET_AND_XOR;
    } else if (mode.startsWith("getAndSet")) {
      return Operation.GET_AND_SET;
    } else if (mode.startsWith("getAndAdd")) {
      return Operation.GET_AND_ADD;
    } else if (mode.startsWith("get")) {
      return Operation.GET;
    } else if (mode.startsWith("set")) {
      return Operation.SET;
    }
    return mode.startsWith("compareAndExchange")
        ? Operation.COMPARE_AND_EXCHANGE
        : Operation.COMPARE_AND_SET;
  }
}
