package io.txsync.agent.compiler;

import io.txsync.internal.spi.InScout;
import io.txsync.internal.spi.StandIns;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The bytecode of a loaded class, read from where the class came from. Other agents' changes are
 * not in it, which suits a scout. Asking the JVM would retransform the class, and discard its JIT
 * code.
 */
final class ClassFile {
  private static final ClassValue<Optional<ClassFile>> OF_CLASS =
      new ClassValue<>() {
        @Override
        protected Optional<ClassFile> computeValue(Class<?> type) {
          try (InputStream in = ClassResources.open(type)) {
            return in == null ? Optional.empty() : Optional.of(new ClassFile(in.readAllBytes()));
          } catch (IOException | RuntimeException | LinkageError unreadable) {
            return Optional.empty();
          }
        }
      };

  private final ClassReader reader;

  /** Access flags, by name and descriptor. */
  private final Map<String, Integer> methods = new HashMap<>();

  /** By name and descriptor. */
  private final Map<String, InScout.Effect> effects = new HashMap<>();

  private final @Nullable Type standIns;

  private ClassFile(byte[] bytes) {
    reader = new ClassReader(bytes);
    ClassNode type = new ClassNode();
    reader.accept(type, ClassReader.SKIP_CODE);
    standIns = (Type) valueOf(StandIns.class, type.visibleAnnotations);
    for (MethodNode method : type.methods) {
      methods.put(method.name + method.desc, method.access);
      if (valueOf(InScout.class, method.visibleAnnotations) instanceof String[] typeAndName) {
        effects.put(method.name + method.desc, InScout.Effect.valueOf(typeAndName[1]));
      }
    }
  }

  static ClassFile of(Class<?> type) throws Refusal {
    return OF_CLASS.get(type).orElseThrow(() -> new Refusal("no class file: " + type.getName()));
  }

  /** The method's access flags, or null if this class does not declare it. */
  @Nullable Integer accessOf(String name, String descriptor) {
    return methods.get(name + descriptor);
  }

  /** The method's {@link InScout} effect, if it has one. */
  InScout.@Nullable Effect effectOf(String name, String descriptor) {
    return effects.get(name + descriptor);
  }

  /** The class that this one's {@link StandIns} names, if any. */
  @Nullable Type standIns() {
    return standIns;
  }

  /** The descriptor of a method of this name whose erased signature is that given, if any. */
  @Nullable String descriptorOf(String name, Signature signature) {
    return methods.keySet().stream()
        .filter(method -> method.startsWith(name + "("))
        .map(method -> method.substring(name.length()))
        .filter(descriptor -> Signature.of(descriptor, false).equals(signature))
        .findAny()
        .orElse(null);
  }

  /** Parses a method that this class declares. */
  MethodNode parse(String name, String descriptor) {
    MethodNode method =
        new MethodNode(
            Objects.requireNonNull(accessOf(name, descriptor)), name, descriptor, null, null);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access, String found, String foundDescriptor, String signature, String[] thrown) {
            return found.equals(name) && foundDescriptor.equals(descriptor) ? method : null;
          }
        },
        ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    return method;
  }

  private static @Nullable Object valueOf(Class<?> wanted, @Nullable List<AnnotationNode> present) {
    for (AnnotationNode annotation : present == null ? List.<AnnotationNode>of() : present) {
      if (annotation.desc.equals(Type.getDescriptor(wanted))) {
        return annotation.values.get(1); // the first is the element's name
      }
    }
    return null;
  }
}
