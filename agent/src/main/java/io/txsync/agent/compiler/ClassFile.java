package io.txsync.agent.compiler;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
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
          String resource = "/" + type.getName().replace('.', '/') + ".class";
          try (InputStream in = type.getResourceAsStream(resource)) {
            return in == null ? Optional.empty() : Optional.of(new ClassFile(in.readAllBytes()));
          } catch (IOException | RuntimeException | LinkageError unreadable) {
            return Optional.empty();
          }
        }
      };

  private final ClassReader reader;

  /** Access flags, by name and descriptor. */
  private final Map<String, Integer> methods = new HashMap<>();

  private ClassFile(byte[] bytes) {
    reader = new ClassReader(bytes);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            methods.put(name + descriptor, access);
            return null;
          }
        },
        ClassReader.SKIP_CODE);
  }

  static ClassFile of(Class<?> type) throws Refusal {
    return OF_CLASS.get(type).orElseThrow(() -> new Refusal("no class file: " + type.getName()));
  }

  /** The method's access flags, or null if this class does not declare it. */
  @Nullable Integer accessOf(String name, String descriptor) {
    return methods.get(name + descriptor);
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
}
