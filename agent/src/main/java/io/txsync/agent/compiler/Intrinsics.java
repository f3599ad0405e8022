package io.txsync.agent.compiler;

import io.txsync.agent.sandbox.Memory;
import io.txsync.agent.sandbox.RawAccess;
import io.txsync.agent.sandbox.Substitutes;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** The methods that are not compiled from their own bytecode. */
final class Intrinsics {
  /**
   * Real code that scouts call, if its arguments are all primitive. It reads and writes nothing.
   */
  private static final Set<String> PURE =
      Set.of(
          "java.lang.Boolean.valueOf",
          "java.lang.Byte.valueOf",
          "java.lang.Character.valueOf",
          "java.lang.Short.valueOf",
          "java.lang.Integer.valueOf",
          "java.lang.Long.valueOf",
          "java.lang.Float.valueOf",
          "java.lang.Double.valueOf",
          "java.lang.Float.floatToRawIntBits",
          "java.lang.Float.intBitsToFloat",
          "java.lang.Double.doubleToRawLongBits",
          "java.lang.Double.longBitsToDouble",
          "java.lang.System.nanoTime",
          "java.lang.System.currentTimeMillis");

  /** Pure as well. The JVM has its own code for these, which may round unlike their bytecode. */
  private static final Pattern MATH_FUNCTION =
      Pattern.compile(
          "java\\.lang\\.(Strict)?Math\\.(sqrt|cbrt|pow|exp|log|log10|sin|cos|tan|tanh)");

  private static final Pattern UNSAFE_ACCESS =
      Pattern.compile(
          "(get|put|compareAndSet|compareAndExchange)"
              + "(Reference|Boolean|Byte|Char|Short|Int|Long|Float|Double)(Volatile)?");

  private static final Map<String, String> RAW_OPERATIONS =
      Map.of("get", "get", "put", "put", "compareAndSet", "swap", "compareAndExchange", "exchange");

  private static final Map<String, Method> SUBSTITUTES = findSubstitutes();

  static {
    // The boxes' caches are initialized here, so that no scout does it.
    var unused = List.of((byte) 0, (short) 0, '0', 0, 0L, 0f, 0d, false, StrictMath.sqrt(0));
    initializeMathTables();
  }

  private Intrinsics() {}

  /** Returns what replaces {@code callee}, or null if nothing does. */
  static @Nullable Object compile(Callee callee, Program program) throws Refusal {
    Method substitute = SUBSTITUTES.get(callee.toString());
    if (substitute != null) {
      return substitute(callee.signature(), substitute);
    }
    if (isPure(callee)) {
      return passThrough(callee);
    }
    String owner = callee.owner().getName();
    Matcher access = UNSAFE_ACCESS.matcher(callee.name());
    if (owner.equals("jdk.internal.misc.Unsafe")
        && Modifier.isNative(callee.access())
        && access.matches()) {
      return rawAccess(callee, access.group(1));
    }
    return LibraryMethods.compile(callee, program);
  }

  private static boolean isPure(Callee callee) {
    boolean isMathFunction =
        (callee.owner() == StrictMath.class && Modifier.isNative(callee.access()))
            || MATH_FUNCTION.matcher(callee.toString()).matches();
    return (isMathFunction || PURE.contains(callee.toString()))
        && Arrays.stream(Type.getArgumentTypes(callee.descriptor()))
            .allMatch(Primitives::isPrimitive);
  }

  /** The JDK keeps each function in a class of its own, which no scout may initialize. */
  private static void initializeMathTables() {
    try {
      for (Class<?> function : Class.forName("java.lang.FdLibm").getDeclaredClasses()) {
        Class.forName(function.getName());
      }
    } catch (ClassNotFoundException elsewhere) {
      // This JDK computes them natively.
    }
  }

  private static Object passThrough(Callee callee) throws Refusal {
    Signature signature = callee.signature();
    Emitter out = new Emitter(signature);
    loadArguments(signature.parameters(), out);
    out.invokestatic(
        Type.getInternalName(callee.owner()), callee.name(), callee.descriptor(), false);
    out.areturn(signature.result());
    return out.instantiate();
  }

  static Object substitute(Signature signature, Method substitute) throws Refusal {
    Emitter out = new Emitter(signature);
    out.loadRun();
    loadArguments(signature.parameters().subList(0, substitute.getParameterCount() - 1), out);
    out.call(substitute);
    if (Signature.erase(Type.getReturnType(substitute)).equals(signature.result())) {
      out.areturn(signature.result());
    } else {
      out.returnAnything();
    }
    return out.instantiate();
  }

  /** The arguments are the {@code Unsafe}, an object, an offset, and up to two values. */
  private static Object rawAccess(Callee callee, String operation) throws Refusal {
    Type[] arguments = Type.getArgumentTypes(callee.descriptor());
    Type result = Type.getReturnType(callee.descriptor());
    Type value = arguments.length > 2 ? arguments[2] : result;
    boolean isPrimitive = Primitives.isPrimitive(value);
    Emitter out = new Emitter(callee.signature());
    out.loadRun();
    int slot = Emitter.FIRST_ARGUMENT + 1;
    for (int i = 0; i < arguments.length; i++) {
      out.load(slot, arguments[i]);
      slot += arguments[i].getSize();
      if (i >= 2 && isPrimitive) {
        out.toBits(value);
      }
    }
    if (isPrimitive) {
      out.iconst(Memory.kindOf(Primitives.classOf(value)));
    }
    out.call(RawAccess.class, RAW_OPERATIONS.get(operation) + (isPrimitive ? "Bits" : "Ref"));
    if (isPrimitive && result.equals(value)) {
      out.fromBits(value);
    }
    out.areturn(result);
    return out.instantiate();
  }

  private static void loadArguments(List<Type> types, Emitter out) {
    int slot = Emitter.FIRST_ARGUMENT;
    for (Type type : types) {
      out.load(slot, type);
      slot += type.getSize();
    }
  }

  private static Map<String, Method> findSubstitutes() {
    Map<String, Method> substitutes = new HashMap<>();
    for (Method method : Substitutes.class.getDeclaredMethods()) {
      Substitutes.For replaced = method.getAnnotation(Substitutes.For.class);
      if (replaced != null) {
        for (String owner : replaced.in()) {
          for (String name : replaced.named()) {
            substitutes.put(owner + "." + name, method);
          }
        }
      }
    }
    return substitutes;
  }
}
