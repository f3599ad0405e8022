package io.txsync.agent.weaving;

import io.txsync.agent.compiler.ControlFlow.Local;
import io.txsync.agent.sites.CallKind;
import io.txsync.agent.sites.Linker;
import io.txsync.agent.weaving.SiteFinder.Site;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The instructions that go before and after one site's own, which stays as it is:
 *
 * <pre>{@code
 * if (wantsScout(lock)) scoutedCall(lock, locals...); else lock.lock();
 * if (wantsScout(lock)) scoutedCall(lock, locals...); lock.tryLock(time, unit);
 * if (isContended(monitor)) beforeMonitor(monitor, locals...); synchronized (monitor) { ... }
 * if (isContended(map)) beforeCall(map, map, key); map.get(key);
 * beforeHelper(null, locals...); acquire();
 * }</pre>
 *
 * <p>The new stack map frames are derived from the method's own, so no class is loaded for them.
 */
final class SiteCode {
  private static final Type OBJECT = Type.getObjectType("java/lang/Object");
  private static final String TEST = "(Ljava/lang/Object;)Z";

  final Site site;
  final InsnList before = new InsnList();
  final InsnList after = new InsnList();

  private final List<Object> locals;
  private final List<Object> stack;

  /** The call's arguments, which wait beyond the method's own locals while its receiver is used. */
  private final List<Local> spilled = new ArrayList<>();

  SiteCode(Site site, int maxLocals) {
    this.site = site;
    this.locals = new ArrayList<>(site.locals());
    this.stack = new ArrayList<>(site.stack());
    if (site.form() != SiteFinder.Form.HELPER_CALL && site.at() instanceof MethodInsnNode call) {
      spill(Type.getArgumentTypes(call.desc), maxLocals);
    }
  }

  /** How many locals the method needs for this site. */
  int localCount() {
    return locals.size();
  }

  void atLockCall(String helper, List<Local> live, String source, int position) {
    CallKind kind = CallKind.valueOf(site.detail());
    LabelNode plain = new LabelNode();
    before.add(new InsnNode(Opcodes.DUP));
    before.add(dynamic(Linker.WANTS_SCOUT, TEST, site.label(), kind.name(), helper));
    before.add(new JumpInsnNode(Opcodes.IFEQ, plain));
    Object[] constants = {site.label(), source, position, kind.name()};
    if (!kind.isReplaced()) {
      before.add(new InsnNode(Opcodes.DUP));
      scout(Linker.SCOUTED_CALL, 1, live, Type.VOID_TYPE, constants);
      rejoin(plain);
      unspill();
      return;
    }
    Type result = Type.getReturnType(((MethodInsnNode) site.at()).desc);
    LabelNode done = new LabelNode();
    scout(Linker.SCOUTED_CALL, 1, live, result, constants);
    before.add(new JumpInsnNode(Opcodes.GOTO, done));
    rejoin(plain);
    stack.remove(stack.size() - 1);
    if (result.getSort() != Type.VOID) {
      stack.add(Opcodes.INTEGER);
    }
    after.add(done);
    after.add(frame());
    after.add(new InsnNode(Opcodes.NOP)); // the next instruction may have a frame of its own
  }

  void atMonitor(List<Local> live, String source, int position) {
    LabelNode plain = testMonitor();
    scout(Linker.BEFORE_MONITOR, 1, live, Type.VOID_TYPE, site.label(), source, position);
    rejoin(plain);
    // The JIT compiles only a method whose monitors it can pair up, and it forgets at a branch that
    // the operand is the local with which the block will exit.
    before.add(new InsnNode(Opcodes.DUP));
    before.add(new VarInsnNode(Opcodes.ASTORE, SiteFinder.localOfMonitor(site.at())));
  }

  void atSynchronizedCall() {
    MethodInsnNode call = (MethodInsnNode) site.at();
    boolean isStatic = call.getOpcode() == Opcodes.INVOKESTATIC;
    if (isStatic) {
      before.add(new LdcInsnNode(Type.getObjectType(call.owner)));
      stack.add("java/lang/Class");
    }
    LabelNode plain = testMonitor();
    before.add(new InsnNode(Opcodes.DUP));
    Object[] constants = {site.label(), call.getOpcode(), call.owner, call.name, call.desc};
    scout(Linker.BEFORE_CALL, 2, spilled, Type.VOID_TYPE, constants);
    rejoin(plain);
    if (isStatic) {
      before.add(new InsnNode(Opcodes.POP));
    }
    unspill();
  }

  void atHelperCall(List<Local> live, String source, int position) {
    before.add(new InsnNode(Opcodes.ACONST_NULL));
    Object[] constants = {site.label(), source, position, site.detail()};
    scout(Linker.BEFORE_HELPER, 1, live, Type.VOID_TYPE, constants);
  }

  private void spill(Type[] arguments, int firstSlot) {
    int slot = firstSlot;
    for (Type argument : arguments) {
      spilled.add(new Local(slot, erase(argument)));
      slot += argument.getSize();
    }
    for (int i = spilled.size() - 1; i >= 0; i--) {
      Local local = spilled.get(i);
      before.add(new VarInsnNode(local.type().getOpcode(Opcodes.ISTORE), local.slot()));
    }
    if (slot > firstSlot) {
      List<Object> moved = stack.subList(stack.size() - (slot - firstSlot), stack.size());
      locals.addAll(Collections.nCopies(firstSlot - locals.size(), Opcodes.TOP));
      locals.addAll(moved);
      moved.clear();
    }
  }

  /** Clears the references, which an interpreted frame would otherwise keep alive. */
  private void unspill() {
    load(spilled);
    for (Local local : spilled) {
      if (local.type().equals(OBJECT)) {
        before.add(new InsnNode(Opcodes.ACONST_NULL));
        before.add(new VarInsnNode(Opcodes.ASTORE, local.slot()));
      }
    }
  }

  /** Jumps to the result unless the monitor is contended, and otherwise leaves a copy of it. */
  private LabelNode testMonitor() {
    LabelNode plain = new LabelNode();
    before.add(new InsnNode(Opcodes.DUP));
    before.add(new MethodInsnNode(Opcodes.INVOKESTATIC, Hook.CLASS, site.detail(), TEST, false));
    before.add(new JumpInsnNode(Opcodes.IFEQ, plain));
    before.add(new InsnNode(Opcodes.DUP));
    return plain;
  }

  /** Makes a dynamic call with so many objects from the stack, and then {@code values}. */
  private void scout(
      String name, int operands, List<Local> values, Type result, Object... constants) {
    load(values);
    Type[] arguments = new Type[operands + values.size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = i < operands ? OBJECT : values.get(i - operands).type();
    }
    before.add(dynamic(name, Type.getMethodDescriptor(result, arguments), constants));
  }

  private void load(List<Local> values) {
    for (Local local : values) {
      before.add(new VarInsnNode(local.type().getOpcode(Opcodes.ILOAD), local.slot()));
    }
  }

  private void rejoin(LabelNode label) {
    before.add(label);
    before.add(frame());
  }

  private FrameNode frame() {
    Object[] localTypes = frameTypes(locals);
    Object[] stackTypes = frameTypes(stack);
    return new FrameNode(
        Opcodes.F_NEW, localTypes.length, localTypes, stackTypes.length, stackTypes);
  }

  private static InvokeDynamicInsnNode dynamic(
      String name, String descriptor, Object... constants) {
    return new InvokeDynamicInsnNode(name, descriptor, Hook.BOOTSTRAP, constants);
  }

  private static Type erase(Type type) {
    return switch (type.getSort()) {
      case Type.OBJECT, Type.ARRAY -> OBJECT;
      case Type.LONG, Type.FLOAT, Type.DOUBLE -> type;
      default -> Type.INT_TYPE;
    };
  }

  /** The analyzer gives a {@code long} or a {@code double} two entries, and a frame one. */
  private static Object[] frameTypes(List<Object> slots) {
    List<Object> types = new ArrayList<>();
    int slot = 0;
    while (slot < slots.size()) {
      Object type = slots.get(slot);
      types.add(type);
      slot += Opcodes.LONG.equals(type) || Opcodes.DOUBLE.equals(type) ? 2 : 1;
    }
    return types.toArray();
  }
}
