package io.txsync.htm.sim.machine.weaving;

import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;

import io.txsync.htm.sim.machine.hooks.JdkCall;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Puts hooks round a program's calls into the JDK, whose own code is not rewritten. */
final class JdkCalls {
  private static final Pattern CHANGES =
      Pattern.compile(
          "(add|append|clear|compute|delete|flip|insert|merge|offer|poll|pop|push|put|remove|replace|retain|set|sort)([A-Z].*)?");

  private static final Pattern MAKES_VIEW =
      Pattern.compile(
          "(descending|head|list|navigable|sub|tail)[A-Z].*|entrySet|iterator|keySet|reversed|values");

  private static final Pattern SUBMITS =
      Pattern.compile("execute|submit|(invoke|prestart|schedule).*");

  private static final Set<String> STARTS_THREADS =
      Set.of(
          "completeOnTimeout",
          "delayedExecutor",
          "fork",
          "orTimeout",
          "parallel",
          "parallelPrefix",
          "parallelSetAll",
          "parallelSort",
          "parallelStream",
          "startVirtualThread");

  private static final String EXECUTOR = "Ljava/util/concurrent/Executor;)";
  private static final String TIME_UNIT = "Ljava/util/concurrent/TimeUnit;)";

  private JdkCalls() {}

  /** Whether the JDK declares the method, unless a subclass of the program's overrides it. */
  static boolean isOfJdk(MethodInsnNode call, ClassLoader loader) {
    if (call.owner.startsWith("java/")) {
      return !call.name.equals("<init>") || startsThreads(call);
    }
    try {
      Class<?> owner = Class.forName(call.owner.replace('/', '.'), false, loader);
      for (Method method : owner.getMethods()) {
        if (method.getName().equals(call.name)
            && Type.getMethodDescriptor(method).equals(call.desc)) {
          return method.getDeclaringClass().getName().startsWith("java.");
        }
      }
      return false;
    } catch (ClassNotFoundException | LinkageError absent) {
      return false; // an optional dependency's, which is an error only if this code runs
    }
  }

  static void hook(MethodNode method, MethodInsnNode call) {
    String name = call.owner.substring(call.owner.lastIndexOf('/') + 1) + "." + call.name;
    int traits = traitsOf(call);
    boolean takesExecutor = call.name.endsWith("Async") && call.desc.contains(EXECUTOR);
    if (takesExecutor || call.getOpcode() == INVOKESTATIC || call.name.equals("<init>")) {
      Code code = new Code().then(takesExecutor ? DUP : ACONST_NULL).push(name);
      method.instructions.insertBefore(
          call, code.push(takesExecutor ? JdkCall.SUBMITS : traits).call("beforeJdkCall"));
      return;
    }
    SpilledOperands operands = new SpilledOperands(method, call);
    Code code = operands.store().then(DUP);
    boolean makesView =
        MAKES_VIEW.matcher(call.name).matches()
            && Type.getReturnType(call.desc).getSort() == Type.OBJECT;
    if (makesView) {
      operands.keepReceiver(code);
      method.instructions.insert(
          call, operands.loadReceiver(new Code().then(DUP)).call("jdkViewMade"));
    }
    method.instructions.insertBefore(call, code.push(name).push(traits).call("beforeJdkCall"));
    method.instructions.insertBefore(call, operands.loadAll().instructions);
  }

  private static int traitsOf(MethodInsnNode call) {
    return (CHANGES.matcher(call.name).matches() ? JdkCall.CHANGES : 0)
        | (SUBMITS.matcher(call.name).matches() ? JdkCall.SUBMITS : 0)
        | (call.desc.contains(TIME_UNIT) ? JdkCall.WAITS_FOR_A_TIME : 0)
        | (startsThreads(call) ? JdkCall.STARTS_THREADS : 0);
  }

  private static boolean startsThreads(MethodInsnNode call) {
    return STARTS_THREADS.contains(call.name)
        || call.owner.equals("java/util/Timer")
        || (call.owner.startsWith("java/lang/Thread$Builder") && call.name.equals("start"))
        || (call.name.equals("invokeAll") && call.getOpcode() == INVOKESTATIC)
        || (call.name.endsWith("Async") && call.owner.startsWith("java/util/concurrent/Complet"));
  }
}
