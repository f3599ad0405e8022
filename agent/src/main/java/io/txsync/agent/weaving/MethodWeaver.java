package io.txsync.agent.weaving;

import io.txsync.agent.compiler.ControlFlow;
import io.txsync.agent.sites.Report;
import io.txsync.agent.sites.SiteSource;
import io.txsync.agent.weaving.SiteFinder.Form;
import io.txsync.agent.weaving.SiteFinder.Site;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Adds the {@link SiteCode} to each site of one method, unless that would make it too large. */
final class MethodWeaver {
  /** HotSpot does not compile a longer method, so growing one past this would slow it badly. */
  private static final int HUGE_METHOD_BYTES = 8000;

  /** Well within the 255 slots that a call can pass, even if all are {@code long}s. */
  private static final int MAX_LIVE_LOCALS = 100;

  /** A class for a static method's monitor, and two copies of a monitor. */
  private static final int ADDED_OPERANDS = 3;

  private final String owner;
  private final MethodNode method;
  private final Report report;

  /** The method as it is before any site's code is added. Empty until a site needs it. */
  private String source = "";

  MethodWeaver(String owner, MethodNode method, Report report) {
    this.owner = owner;
    this.method = method;
    this.report = report;
  }

  /** Rewrites the method, and tells whether that added a site. */
  boolean weave(SiteRules rules) {
    List<Site> sites = SiteFinder.find(owner, method, rules, report);
    for (Site site : sites) {
      if (site.form() == Form.HELPER_CALL) {
        markStatement(site.at());
      }
    }
    List<SiteCode> codes = new ArrayList<>();
    for (Site site : sites) {
      SiteCode code = new SiteCode(site, method.maxLocals);
      if (write(code)) {
        codes.add(code);
      } else {
        report.untouched(site.label(), "too many live locals");
      }
    }
    if (source.length() > SiteSource.MAX_LENGTH || wouldBecomeHuge(codes)) {
      for (SiteCode code : codes) {
        report.untouched(code.site.label(), "the method is too large");
      }
      return false;
    }
    // A statement's first instruction may be a site too, whose code will come after the nop.
    for (SiteCode code : codes) {
      if (code.site.form() == Form.HELPER_CALL) {
        method.instructions.insertBefore(instructionOf(code.site), code.before); // and empties it
      }
    }
    for (SiteCode code : codes) {
      method.maxLocals = Math.max(method.maxLocals, code.localCount());
      method.instructions.insertBefore(code.site.at(), code.before);
      method.instructions.insert(code.site.at(), code.after);
      if (code.site.form() != Form.SYNCHRONIZED_CALL) { // most of those never meet a monitor
        report.list(code.site.label());
      }
    }
    method.maxStack += ADDED_OPERANDS + method.maxLocals;
    return !codes.isEmpty();
  }

  private boolean write(SiteCode code) {
    Site site = code.site;
    if (site.form() == Form.SYNCHRONIZED_CALL) {
      code.atSynchronizedCall();
      return Type.getArgumentCount(((MethodInsnNode) site.at()).desc) <= MAX_LIVE_LOCALS;
    }
    AbstractInsnNode at = instructionOf(site);
    List<ControlFlow.Local> live = ControlFlow.liveAfter(at, method);
    if (source.isEmpty()) {
      source = SiteSource.encode(method);
    }
    int position = SiteSource.positionOf(at);
    if (site.form() == Form.LOCK_CALL) {
      code.atLockCall(
          HelperMethods.keyOf(owner, method, (MethodInsnNode) at), live, source, position);
    } else if (site.form() == Form.MONITOR) {
      code.atMonitor(live, source, position);
    } else {
      code.atHelperCall(live, source, position);
    }
    return live.size() <= MAX_LIVE_LOCALS;
  }

  /** Puts a {@code nop} and a label before a statement's first instruction, to be the site. */
  private void markStatement(AbstractInsnNode first) {
    LabelNode moved = new LabelNode();
    // A frame names an object under construction by the label at its "new".
    for (AbstractInsnNode each = first.getPrevious();
        each != null && each.getOpcode() < 0;
        each = each.getPrevious()) {
      if (each instanceof LabelNode label) {
        renameInFrames(label, moved);
      }
    }
    method.instructions.insertBefore(first, new InsnNode(Opcodes.NOP));
    method.instructions.insertBefore(first, moved);
  }

  private void renameInFrames(LabelNode label, LabelNode replacement) {
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof FrameNode frame) {
        Collections.replaceAll(frame.local, label, replacement);
        Collections.replaceAll(frame.stack, label, replacement);
      }
    }
  }

  private static AbstractInsnNode instructionOf(Site site) {
    return site.form() == Form.HELPER_CALL ? site.at().getPrevious().getPrevious() : site.at();
  }

  private boolean wouldBecomeHuge(List<SiteCode> codes) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    method.instructions.accept(size);
    int original = size.getMinSize();
    for (SiteCode code : codes) {
      code.before.accept(size);
      code.after.accept(size);
    }
    // A method that is huge already may grow for as long as its jumps stay short.
    return size.getMaxSize()
        > (original <= HUGE_METHOD_BYTES ? HUGE_METHOD_BYTES : Short.MAX_VALUE);
  }
}
