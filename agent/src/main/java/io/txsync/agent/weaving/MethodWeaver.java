package io.txsync.agent.weaving;

import io.txsync.agent.compiler.ControlFlow;
import io.txsync.agent.sites.CallKind;
import io.txsync.agent.sites.Linker;
import io.txsync.agent.sites.Report;
import io.txsync.agent.sites.SiteSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Rewrites each {@code receiver.lock()} of one method as
 *
 * <pre>{@code
 * if (wantsScout(receiver)) scoutedLock(receiver, liveLocals...); else receiver.lock();
 * }</pre>
 *
 * <p>Both new calls are invokedynamic, and the original stays for every other receiver. The two new
 * stack map frames are derived from the method's own, so no class is loaded to compute them.
 */
final class MethodWeaver {
  /** HotSpot does not compile a longer method, so growing one past this would slow it badly. */
  private static final int HUGE_METHOD_BYTES = 8000;

  /** What a rewritten call adds, apart from two bytes for each live local. */
  private static final int ADDED_BYTES = 18;

  /** Well within the 255 slots that a call can pass, even if all are {@code long}s. */
  private static final int MAX_LIVE_LOCALS = 100;

  /** A call to rewrite, with the verifier's state before and after it. */
  private record Site(
      MethodInsnNode call,
      CallKind kind,
      String label,
      int ordinal,
      List<ControlFlow.Local> live,
      FrameNode before,
      FrameNode after) {}

  private final String owner;
  private final MethodNode method;
  private final Report report;

  MethodWeaver(String owner, MethodNode method, Report report) {
    this.owner = owner;
    this.method = method;
    this.report = report;
  }

  /** Rewrites the method, and tells whether that changed it. */
  boolean weave() {
    if (SiteSource.callsIn(method).isEmpty()) {
      return false;
    }
    List<Site> sites = findSites();
    String source = SiteSource.encode(method);
    if (source.length() > SiteSource.MAX_LENGTH || wouldBecomeHuge(sites)) {
      sites.forEach(site -> report.untouched(site.label(), "the method is too large"));
      return false;
    }
    for (Site site : sites) {
      rewrite(site, source);
      report.tallyOf(site.label());
    }
    return !sites.isEmpty();
  }

  private List<Site> findSites() {
    List<Site> sites = new ArrayList<>();
    List<MethodInsnNode> calls = SiteSource.callsIn(method);
    AnalyzerAdapter state =
        new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
    int line = 0;
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LineNumberNode number) {
        line = number.line;
      }
      int ordinal = calls.indexOf(instruction);
      if (ordinal < 0 || state.locals == null) { // the second: unreachable code
        instruction.accept(state);
        continue;
      }
      MethodInsnNode call = calls.get(ordinal);
      String label = labelOf(call, line, ordinal);
      List<ControlFlow.Local> live = ControlFlow.liveAfter(call, method);
      boolean isConstructing = isConstructing(state);
      FrameNode before = frameOf(state);
      call.accept(state);
      if (isConstructing) {
        report.untouched(label, "inside the arguments of a constructor");
      } else if (live.size() > MAX_LIVE_LOCALS) {
        report.untouched(label, "too many live locals");
      } else {
        sites.add(new Site(call, CallKind.of(call), label, ordinal, live, before, frameOf(state)));
      }
    }
    method.instructions.resetLabels();
    return sites;
  }

  private String labelOf(MethodInsnNode call, int line, int ordinal) {
    String place = line > 0 ? ":" + line : "#" + (ordinal + 1);
    return owner.replace('/', '.') + "." + method.name + place + " " + call.name + "()";
  }

  private void rewrite(Site site, String source) {
    LabelNode plain = new LabelNode();
    LabelNode done = new LabelNode();
    Type object = Type.getType(Object.class);
    List<Type> arguments = new ArrayList<>(List.of(object));
    String kind = site.kind().name();

    InsnList before = new InsnList();
    before.add(new InsnNode(Opcodes.DUP));
    before.add(
        new InvokeDynamicInsnNode(
            Linker.WANTS_SCOUT, "(Ljava/lang/Object;)Z", Hook.BOOTSTRAP, kind));
    before.add(new JumpInsnNode(Opcodes.IFEQ, plain));
    for (ControlFlow.Local local : site.live()) {
      before.add(new VarInsnNode(local.type().getOpcode(Opcodes.ILOAD), local.slot()));
      arguments.add(local.type());
    }
    String descriptor =
        Type.getMethodDescriptor(
            Type.getReturnType(site.call().desc), arguments.toArray(Type[]::new));
    before.add(
        new InvokeDynamicInsnNode(
            Linker.SCOUTED_CALL,
            descriptor,
            Hook.BOOTSTRAP,
            kind,
            site.label(),
            source,
            site.ordinal()));
    before.add(new JumpInsnNode(Opcodes.GOTO, done));
    before.add(plain);
    before.add(site.before());
    method.instructions.insertBefore(site.call(), before);

    InsnList after = new InsnList();
    after.add(done);
    after.add(site.after());
    after.add(new InsnNode(Opcodes.NOP)); // the next instruction may have a frame of its own
    method.instructions.insert(site.call(), after);
  }

  private boolean wouldBecomeHuge(List<Site> sites) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    method.instructions.accept(size);
    int added = sites.stream().mapToInt(site -> ADDED_BYTES + 2 * site.live().size()).sum();
    return size.getMinSize() <= HUGE_METHOD_BYTES && size.getMaxSize() + added > HUGE_METHOD_BYTES;
  }

  /** An object whose constructor has not run cannot be passed to a scout. */
  private static boolean isConstructing(AnalyzerAdapter state) {
    return Stream.concat(state.locals.stream(), state.stack.stream())
        .anyMatch(type -> type instanceof Label || Opcodes.UNINITIALIZED_THIS.equals(type));
  }

  private static FrameNode frameOf(AnalyzerAdapter state) {
    Object[] locals = frameTypes(state.locals);
    Object[] stack = frameTypes(state.stack);
    return new FrameNode(Opcodes.F_NEW, locals.length, locals, stack.length, stack);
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
