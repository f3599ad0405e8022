package io.txsync.htm.sim.machine.weaving;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ANEWARRAY;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.DUP2_X1;
import static org.objectweb.asm.Opcodes.DUP2_X2;
import static org.objectweb.asm.Opcodes.DUP_X2;
import static org.objectweb.asm.Opcodes.F_FULL;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IASTORE;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.LASTORE;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.MULTIANEWARRAY;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.NEWARRAY;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.POP2;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SALOAD;
import static org.objectweb.asm.Opcodes.SASTORE;

import io.txsync.htm.sim.machine.hooks.Port;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.function.Supplier;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts a hook before each of one method's accesses to memory. */
final class MethodRewriter {
  private static final String VAR_HANDLE = "java/lang/invoke/VarHandle";
  private static final String ATOMICS = "java/util/concurrent/atomic/Atomic";
  private static final Set<String> ARRAY_MAKERS =
      Set.of("clone", "copyOf", "copyOfRange", "toArray");

  private final Class<?> type;
  private final MethodNode method;
  private final boolean becomesResident;
  private final int tier;

  /** In a constructor, until it has called another: {@code this} may not be passed on yet. */
  private boolean uninitialized;

  /** The objects whose constructors have yet to be called, apart from {@code this}. */
  private int pendingObjects;

  MethodRewriter(Class<?> type, MethodNode method, boolean becomesResident) {
    this.type = type;
    this.method = method;
    this.becomesResident = becomesResident;
    this.tier = Tiers.of(type, method);
    this.uninitialized = method.name.equals("<init>");
  }

  void rewrite() {
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      if (tier != Tiers.NONE) {
        hookAccess(instruction);
      }
      if (instruction instanceof MethodInsnNode call) {
        followConstructors(call);
        guardCallback(call);
        if (Tiers.isProgram(type) && JdkCalls.isOfJdk(call, type.getClassLoader())) {
          JdkCalls.hook(method, call);
        }
        Substitution.apply(call);
      } else if (instruction instanceof InvokeDynamicInsnNode site) {
        Substitution.apply(site);
      } else if (instruction.getOpcode() == NEW) {
        pendingObjects++;
      } else if (instruction.getOpcode() == MONITORENTER) {
        method.instructions.insertBefore(instruction, new Code().call("beforeMonitor"));
        after(instruction, new Code().push(1).call("holdCore"));
      } else if (instruction.getOpcode() == MONITOREXIT) {
        after(instruction, new Code().push(-1).call("holdCore"));
      }
    }
    // Another core would block for real on the class, or on the monitor.
    if (method.name.equals("<clinit>")) {
      bracketBody(
          new Code().push(1).call("suspendCosts"), () -> new Code().push(-1).call("suspendCosts"));
    } else if ((method.access & ACC_SYNCHRONIZED) != 0 && method.instructions.size() > 0) {
      takeMonitorInBody();
    }
  }

  private void hookAccess(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof FieldInsnNode field) {
      hookField(field);
    } else if (instruction instanceof MethodInsnNode call) {
      hookCall(call);
    } else if (opcode >= IALOAD && opcode <= SALOAD) {
      hook(instruction, new Code().then(DUP2), Port.READ, "element");
    } else if (opcode == LASTORE || opcode == DASTORE) {
      hook(instruction, new Code().then(DUP2_X2, POP2, DUP2_X2), Port.WRITE, "element");
    } else if (opcode >= IASTORE && opcode <= SASTORE) {
      hook(instruction, new Code().then(DUP_X2, POP, DUP2_X1), Port.WRITE, "element");
    } else if (opcode == NEWARRAY || opcode == ANEWARRAY || opcode == MULTIANEWARRAY) {
      after(instruction, new Code().then(DUP).call("allocated"));
    }
  }

  /** A compiler folds a static final field into the code. A class's other statics share a line. */
  private void hookField(FieldInsnNode field) {
    int modifiers = modifiersOf(field);
    int write = Modifier.isVolatile(modifiers) ? Port.ATOMIC : Port.WRITE;
    if (field.getOpcode() == GETFIELD) {
      hook(field, new Code().then(DUP), Port.READ, "field");
    } else if (field.getOpcode() == PUTFIELD) {
      if (!uninitialized) {
        boolean wide = Type.getType(field.desc).getSize() == 2;
        Code code = wide ? new Code().then(DUP2_X1, POP2, DUP_X2) : new Code().then(DUP2, POP);
        hook(field, code, write, "field");
      }
    } else if (!Modifier.isFinal(modifiers)) {
      int kind = field.getOpcode() == GETSTATIC ? Port.READ : write;
      hook(field, new Code().push(field.owner), kind, "field");
    }
  }

  private void hookCall(MethodInsnNode call) {
    int kind = kindOf(call.name);
    Type[] arguments = Type.getArgumentTypes(call.desc);
    if (call.owner.equals(VAR_HANDLE) && kind >= 0) {
      int values = call.name.contains("ompareAnd") ? 2 : kind == Port.READ ? 0 : 1;
      int coordinates = arguments.length - values;
      hookThroughLocals(call, coordinates == 0, Math.min(coordinates, 2), kind);
    } else if (call.owner.startsWith(ATOMICS) && !call.owner.endsWith("Updater") && kind >= 0) {
      int asVolatile = call.name.equals("set") ? Port.ATOMIC : kind;
      hookThroughLocals(call, true, call.owner.endsWith("Array") ? 1 : 0, asVolatile);
    } else if (ARRAY_MAKERS.contains(call.name) && !call.owner.startsWith("io/")) {
      after(call, new Code().then(DUP).call("allocated"));
    }
  }

  /** The kind of an atomic class's or a {@code VarHandle}'s method, or -1 if it is no access. */
  private static int kindOf(String name) {
    if (name.contains("And") || name.equals("setVolatile")) {
      return Port.ATOMIC;
    }
    if (name.startsWith("set") || name.equals("lazySet")) {
      return Port.WRITE;
    }
    return name.startsWith("get") && !name.equals("getClass") ? Port.READ : -1;
  }

  /** The address is the receiver, if so asked, and then the first few arguments. */
  private void hookThroughLocals(MethodInsnNode call, boolean receiver, int leading, int kind) {
    if (call.getOpcode() == INVOKESTATIC) {
      return;
    }
    SpilledOperands operands = new SpilledOperands(method, call);
    Code code = receiver ? operands.store().then(DUP) : operands.store();
    operands.load(code, leading);
    hook(call, code, kind, leading + (receiver ? 1 : 0) == 2 ? "element" : "field");
    method.instructions.insertBefore(call, operands.loadAll().instructions);
  }

  private void followConstructors(MethodInsnNode call) {
    if (!call.name.equals("<init>")) {
      return;
    }
    if (pendingObjects > 0) {
      pendingObjects--;
      return;
    }
    uninitialized = false;
    if (becomesResident && call.owner.equals(Rewriter.OBJECT)) {
      call.owner = Rewriter.RESIDENT;
    }
  }

  /** A concurrent or synchronized map holds a monitor while it calls the program back. */
  private void guardCallback(MethodInsnNode call) {
    if (call.owner.startsWith("java/util/")
        && (call.name.startsWith("compute") || call.name.equals("merge"))
        && call.desc.endsWith("Function;)Ljava/lang/Object;")) {
      SpilledOperands operands = new SpilledOperands(method, call);
      Code code = operands.store();
      operands.keepReceiver(code);
      operands.loadReceiver(operands.load(code, operands.arguments.length));
      method.instructions.insertBefore(
          call, code.call(call.name.equals("computeIfAbsent") ? "heldFunction" : "heldBiFunction"));
    }
  }

  /** As a block would, so that other cores can run before the monitor is taken. */
  private void takeMonitorInBody() {
    method.access &= ~ACC_SYNCHRONIZED;
    InsnList enter = new Code().call("beforeMonitor");
    enter.add(monitor().then(MONITORENTER).push(1).call("holdCore"));
    bracketBody(enter, () -> monitor().then(MONITOREXIT).push(-1).call("holdCore"));
  }

  private Code monitor() {
    Code code = new Code();
    code.instructions.add(
        isStatic() ? new LdcInsnNode(Type.getType(type)) : new VarInsnNode(ALOAD, 0));
    return code;
  }

  private boolean isStatic() {
    return (method.access & ACC_STATIC) != 0;
  }

  /** Runs {@code exit} however the method ends. */
  private void bracketBody(InsnList enter, Supplier<InsnList> exit) {
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      if (instruction.getOpcode() >= IRETURN && instruction.getOpcode() <= RETURN) {
        method.instructions.insertBefore(instruction, exit.get());
      }
    }
    LabelNode body = new LabelNode();
    LabelNode handler = new LabelNode();
    method.instructions.insert(body);
    method.instructions.insert(enter);
    Object[] locals = isStatic() ? new Object[0] : new Object[] {Type.getInternalName(type)};
    Object[] stack = {Type.getInternalName(Throwable.class)};
    method.instructions.add(handler);
    method.instructions.add(new FrameNode(F_FULL, locals.length, locals, 1, stack));
    method.instructions.add(exit.get());
    method.instructions.add(new InsnNode(ATHROW));
    method.tryCatchBlocks.add(new TryCatchBlockNode(body, handler, handler, null));
  }

  private void hook(AbstractInsnNode access, Code address, int kind, String hook) {
    method.instructions.insertBefore(
        access, address.push(kind).push(Tiers.of(access, tier)).call(hook));
  }

  private void after(AbstractInsnNode instruction, InsnList code) {
    method.instructions.insert(instruction, code);
  }

  /** A field that no superclass declares is an interface's constant. */
  private int modifiersOf(FieldInsnNode field) {
    try {
      Class<?> owner = Class.forName(field.owner.replace('/', '.'), false, type.getClassLoader());
      for (; owner != null; owner = owner.getSuperclass()) {
        for (Field declared : owner.getDeclaredFields()) {
          if (declared.getName().equals(field.name)) {
            return declared.getModifiers();
          }
        }
      }
      return Modifier.FINAL;
    } catch (ClassNotFoundException | LinkageError absent) {
      return 0; // an optional dependency's, which is an error only if this code runs
    }
  }
}
