package io.txsync.agent.weaving;

import io.txsync.agent.sites.CallKind;
import io.txsync.agent.sites.Report;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Finds the sites of one method, with the verifier's state at each. It loads no class. */
final class SiteFinder {
  /** The kinds of site. */
  enum Form {
    /** A call on a lock or a barrier. The detail is the name of its {@link CallKind}. */
    LOCK_CALL,
    /** A {@code monitorenter}. */
    MONITOR,
    /** A call of what may be a synchronized method. The detail is the {@link Hook}'s test. */
    SYNCHRONIZED_CALL,
    /** The start of a statement that calls a helper method. The detail is that method's key. */
    HELPER_CALL
  }

  /**
   * One site.
   *
   * @param locals the types before the instruction, with two entries for a {@code long}
   * @param stack likewise
   */
  record Site(
      Form form,
      AbstractInsnNode at,
      String label,
      String detail,
      List<Object> locals,
      List<Object> stack) {}

  private final String owner;
  private final MethodNode method;
  private final SiteRules rules;
  private final Report report;
  private final AnalyzerAdapter state;
  private final List<Site> sites = new ArrayList<>();

  private int line;
  private int ordinal;

  /** The last instruction that found the stack empty, unless it was in a constructor's prologue. */
  private @Nullable AbstractInsnNode statement;

  private SiteFinder(String owner, MethodNode method, SiteRules rules, Report report) {
    this.owner = owner;
    this.method = method;
    this.rules = rules;
    this.report = report;
    this.state = new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
  }

  static List<Site> find(String owner, MethodNode method, SiteRules rules, Report report) {
    SiteFinder finder = new SiteFinder(owner, method, rules, report);
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LineNumberNode number) {
        finder.line = number.line;
      } else if (instruction.getOpcode() >= 0 && finder.state.locals != null) { // else unreachable
        finder.examine(instruction);
      }
      instruction.accept(finder.state);
    }
    method.instructions.resetLabels();
    return finder.sites;
  }

  /** The local that has the operand of a {@code monitorenter}, or -1 if that is not plain. */
  static int localOfMonitor(AbstractInsnNode enter) {
    if (!(previousOf(enter) instanceof VarInsnNode local)) {
      return -1;
    }
    AbstractInsnNode copy = previousOf(local);
    boolean isCopy =
        local.getOpcode() == Opcodes.ASTORE && copy != null && copy.getOpcode() == Opcodes.DUP;
    return isCopy || local.getOpcode() == Opcodes.ALOAD ? local.var : -1;
  }

  /** The instruction before, or else the frame that shows that a jump leads here. */
  private static @Nullable AbstractInsnNode previousOf(AbstractInsnNode instruction) {
    AbstractInsnNode previous = instruction.getPrevious();
    while (previous instanceof LabelNode || previous instanceof LineNumberNode) {
      previous = previous.getPrevious();
    }
    return previous;
  }

  private void examine(AbstractInsnNode instruction) {
    if (state.stack.isEmpty()) {
      statement = hasUninitialized(state.locals) ? null : instruction;
    }
    if (instruction.getOpcode() == Opcodes.MONITORENTER && rules.monitors) {
      if (localOfMonitor(instruction) >= 0) {
        add(Form.MONITOR, instruction, "synchronized", Hook.ANY_MONITOR);
      } else {
        report.untouched(labelOf("synchronized"), "its monitor is in no local");
      }
    } else if (instruction instanceof MethodInsnNode call) {
      examineCall(call);
    }
  }

  private void examineCall(MethodInsnNode call) {
    String helper =
        isBeforeTry(call)
            ? rules.helpers.keyOf(call.owner, call.name, call.desc)
            : HelperMethods.NONE;
    if (statement != null && !helper.equals(HelperMethods.NONE)) {
      String label = labelOf(call.name + "()");
      sites.add(new Site(Form.HELPER_CALL, statement, label, helper, List.of(), List.of()));
      statement = null;
      return;
    }
    boolean isVirtual =
        call.getOpcode() == Opcodes.INVOKEVIRTUAL || call.getOpcode() == Opcodes.INVOKEINTERFACE;
    CallKind kind = isVirtual ? rules.lockCallOf(call.name, call.desc) : null;
    String test = rules.monitorTestOf(call.owner, call.itf, call.name, call.desc);
    if (kind != null) {
      add(Form.LOCK_CALL, call, call.name + "()", kind.name());
    } else if (test != null
        && (call.getOpcode() != Opcodes.INVOKESTATIC || test.equals(Hook.ANY_MONITOR))) {
      add(Form.SYNCHRONIZED_CALL, call, call.name + "()", test);
    }
  }

  private void add(Form form, AbstractInsnNode at, String what, String detail) {
    String label = labelOf(what);
    // An object whose constructor has not run can be neither in a new frame nor passed to a scout.
    if (!hasUninitialized(state.locals) && !hasUninitialized(state.stack)) {
      sites.add(
          new Site(form, at, label, detail, List.copyOf(state.locals), List.copyOf(state.stack)));
    } else if (form != Form.SYNCHRONIZED_CALL) {
      report.untouched(label, "inside the arguments of a constructor");
    }
  }

  /** Whether no other call comes between this one and a {@code finally}'s or a resource's block. */
  private boolean isBeforeTry(MethodInsnNode call) {
    for (AbstractInsnNode next = call.getNext();
        next != null && !(next instanceof MethodInsnNode) && !method.tryCatchBlocks.isEmpty();
        next = next.getNext()) {
      for (TryCatchBlockNode block : method.tryCatchBlocks) {
        if (block.start == next && HelperMethods.catchesAll(block)) {
          return true;
        }
      }
    }
    return false;
  }

  private String labelOf(String what) {
    ordinal++;
    StringBuilder label =
        new StringBuilder(owner.replace('/', '.')).append('.').append(method.name);
    label.append(line > 0 ? ':' : '#').append(line > 0 ? line : ordinal);
    return label.append(' ').append(what).toString();
  }

  private static boolean hasUninitialized(List<Object> types) {
    for (Object type : types) {
      if (type instanceof Label || Opcodes.UNINITIALIZED_THIS.equals(type)) {
        return true;
      }
    }
    return false;
  }
}
