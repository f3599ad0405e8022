package io.txsync.agent.compiler;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import jdk.internal.access.SharedSecrets;
import jdk.internal.reflect.ConstantPool;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.tree.MethodNode;

/**
 * Calls of lambdas, the program's and the scout's own. Neither kind has a class file, so the method
 * that forwards to the lambda's body is written again here, and then compiled like any other.
 */
final class Lambdas {
  /** What a lambda's class calls for its own purposes, as {@code owner.name}. */
  private static final Pattern HOUSEKEEPING =
      Pattern.compile("(java/lang/Object|.*\\$\\$Lambda.*|.*Serializ\\w+)\\.<init>");

  private static final Pattern BOXING =
      Pattern.compile(
          "java/lang/(Number|Boolean|Byte|Character|Short|Integer|Long|Float|Double)"
              + "\\.(valueOf\\([ZBCSIJFD]\\)|[a-z]+Value\\(\\)).*");

  private final MethodNode method;
  private final GeneratorAdapter code;

  private Lambdas(String name, String descriptor) {
    method = new MethodNode(Opcodes.ACC_PUBLIC, name, descriptor, null, null);
    method.maxLocals = Type.getArgumentsAndReturnSizes(descriptor) >> 2;
    code = new GeneratorAdapter(method, Opcodes.ACC_PUBLIC, name, descriptor);
  }

  static boolean isLambda(Class<?> type) {
    return type.isHidden() && type.getName().contains("$$Lambda");
  }

  /** Compiles a call of a lambda that the program made. */
  static Object compile(Class<?> lambda, String name, String descriptor, Program program)
      throws Refusal {
    if (Arrays.stream(lambda.getDeclaredMethods()).noneMatch(own -> is(own, name, descriptor))) {
      return program.compile(Callee.find(lambda, name, descriptor));
    }
    List<Field> fields =
        Arrays.stream(lambda.getDeclaredFields())
            .filter(field -> !Modifier.isStatic(field.getModifiers()))
            .sorted(
                Comparator.comparingInt(
                    field ->
                        Integer.parseInt(
                            field.getName(), 4, field.getName().length(), 10))) // arg$1, arg$2, ...
            .toList();
    List<Type> types = fields.stream().map(field -> Type.getType(field.getType())).toList();
    Scope scope = new Scope(lambda);
    Lambdas writer = new Lambdas(name, descriptor);
    writer.forward(
        implementationOf(lambda, scope),
        types,
        i -> writer.loadOwnField(fields.get(i).getName(), types.get(i)));
    return Translator.compile(writer.method, scope, program);
  }

  /** Compiles a call of a lambda that a scout made. */
  static Object compile(Closure.Shape shape, String name, String descriptor, Program program)
      throws Refusal {
    // An interface may declare a method of Object's again, as Comparator does with equals.
    Callee inherited = Callee.declaredBy(Object.class, name, descriptor);
    Callee declared =
        inherited != null && Modifier.isPublic(inherited.access())
            ? inherited
            : Callee.find(shape.functionalInterface, name, descriptor);
    if (!name.equals(shape.methodName) || !Modifier.isAbstract(declared.access())) {
      return program.compile(declared);
    }
    Lambdas writer = new Lambdas(name, descriptor);
    writer.forward(
        shape.implementation,
        shape.capturedTypes,
        i -> writer.loadCaptured(i, shape.capturedTypes.get(i)));
    return Translator.compile(writer.method, shape.scope, program);
  }

  private static boolean is(Method method, String name, String descriptor) {
    return method.getName().equals(name) && Type.getMethodDescriptor(method).equals(descriptor);
  }

  /** The JVM keeps no bytecode of a lambda's class, but its constant pool names the body. */
  private static Handle implementationOf(Class<?> lambda, Scope scope) throws Refusal {
    ConstantPool pool = SharedSecrets.getJavaLangAccess().getConstantPool(lambda);
    List<String[]> called = new ArrayList<>();
    for (int i = 1; i < pool.getSize(); i++) {
      if (isMethodAt(pool, i)) {
        called.add(pool.getMemberRefInfoAt(i)); // the owner, the name and the descriptor
      }
    }
    called.removeIf(member -> HOUSEKEEPING.matcher(member[0] + "." + member[1]).matches());
    String[] member = bodyAmong(called, lambda);
    int kind;
    if (member[1].equals("<init>")) {
      kind = Opcodes.H_NEWINVOKESPECIAL;
    } else if (Callee.find(scope.findClass(member[0]), member[1], member[2]).isStatic()) {
      kind = Opcodes.H_INVOKESTATIC;
    } else {
      kind = Opcodes.H_INVOKEVIRTUAL;
    }
    return new Handle(kind, member[0], member[1], member[2], false);
  }

  /** Tells the call of the body from those that box its arguments and its result. */
  private static String[] bodyAmong(List<String[]> called, Class<?> lambda) throws Refusal {
    List<String[]> others =
        called.stream()
            .filter(member -> !BOXING.matcher(member[0] + "." + member[1] + member[2]).matches())
            .toList();
    if (others.size() > 1) {
      throw new Refusal("unsupported lambda in " + lambda.getNestHost().getName());
    } else if (others.size() == 1) {
      return others.get(0);
    } else if (called.isEmpty()) {
      return new String[] {"java/lang/Object", "<init>", "()V"}; // taken for housekeeping
    }
    // The body is itself a conversion. Forwarding to the boxing one unboxes as the others would.
    return called.stream()
        .filter(member -> member[1].equals("valueOf"))
        .findFirst()
        .orElse(called.get(0));
  }

  private static boolean isMethodAt(ConstantPool pool, int index) {
    try {
      ConstantPool.Tag tag = pool.getTagAt(index);
      return tag == ConstantPool.Tag.METHODREF || tag == ConstantPool.Tag.INTERFACEMETHODREF;
    } catch (IllegalArgumentException tagWithoutAName) {
      return false;
    }
  }

  private void loadOwnField(String name, Type type) {
    code.loadThis();
    code.getField(Type.getObjectType(Scope.SELF), name, type);
  }

  private void loadCaptured(int index, Type type) {
    loadOwnField("captured", Type.getType(Object[].class));
    code.push(index);
    code.arrayLoad(Signature.OBJECT);
    convert(Signature.OBJECT, Signature.erase(type));
  }

  /** Calls {@code body} with the captured values and then the arguments. */
  private void forward(Handle body, List<Type> capturedTypes, IntConsumer loadCaptured) {
    Type owner = Type.getObjectType(body.getOwner());
    List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(body.getDesc())));
    Type result = Type.getReturnType(body.getDesc());
    if (body.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
      code.newInstance(owner);
      code.dup();
      result = owner;
    } else if (body.getTag() != Opcodes.H_INVOKESTATIC) {
      parameters.add(0, owner);
    }
    for (int i = 0; i < parameters.size(); i++) {
      int argument = i - capturedTypes.size();
      if (argument < 0) {
        loadCaptured.accept(i);
      } else {
        code.loadArg(argument);
        convert(code.getArgumentTypes()[argument], parameters.get(i));
      }
    }
    int opcode =
        switch (body.getTag()) {
          case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
          case Opcodes.H_INVOKESPECIAL, Opcodes.H_NEWINVOKESPECIAL -> Opcodes.INVOKESPECIAL;
          default -> Opcodes.INVOKEVIRTUAL;
        };
    code.visitMethodInsn(opcode, body.getOwner(), body.getName(), body.getDesc(), false);
    if (code.getReturnType().getSort() != Type.VOID) {
      convert(result, code.getReturnType());
    }
    code.returnValue();
  }

  private void convert(Type from, Type to) {
    if (Primitives.isPrimitive(from) && Primitives.isPrimitive(to)) {
      code.cast(from, to);
    } else if (Primitives.isPrimitive(from)) {
      code.valueOf(from);
    } else if (Primitives.isPrimitive(to)) {
      unbox(to);
    }
  }

  /** A {@code Character} widens to a number, but is no {@code Number}. */
  private void unbox(Type to) {
    Label isNoCharacter = new Label();
    Label done = new Label();
    if (to.getSort() >= Type.INT) {
      code.dup();
      code.instanceOf(Type.getType(Character.class));
      code.ifZCmp(GeneratorAdapter.EQ, isNoCharacter);
      code.unbox(Type.CHAR_TYPE);
      code.cast(Type.INT_TYPE, to);
      code.goTo(done);
    }
    code.mark(isNoCharacter);
    code.unbox(to);
    code.mark(done);
  }
}
