package io.txsync.agent.weaving;

import io.txsync.agent.sites.CallKind;
import io.txsync.agent.sites.Report;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Chooses the classes to rewrite. It adds no member, loads no class, and fails no class load. */
public final class SiteTransformer implements ClassFileTransformer {
  private static final int NAME_AND_TYPE_TAG = 12;

  /** The library's own calls are its implementation, not critical sections. */
  private static final List<String> LIBRARY =
      List.of(
          "io/txsync/locks/",
          "io/txsync/barriers/",
          "io/txsync/stm/",
          "io/txsync/htm/",
          "io/txsync/collections/",
          "io/txsync/internal/");

  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private final Predicate<String> covered;
  private final Report report;

  /** Rewrites the classes whose binary names are {@code covered}. */
  public SiteTransformer(Predicate<String> covered, Report report) {
    this.covered = covered;
    this.report = report;
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String internalName,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    if (loader == null
        || loader == PLATFORM
        || loader == SiteTransformer.class.getClassLoader()
        || internalName == null
        || isLibrary(internalName)) {
      return null;
    }
    String name = internalName.replace('/', '.');
    try {
      return covered.test(name) ? rewrite(bytes) : null;
    } catch (RuntimeException | LinkageError | StackOverflowError e) {
      report.untouched(name, e.toString());
      return null;
    }
  }

  /** Returns the class with its calls rewritten, or null if there is none to rewrite. */
  byte @Nullable [] rewrite(byte[] bytes) {
    ClassReader reader = new ClassReader(bytes);
    if (!mentionsACall(reader)) {
      return null;
    }
    ClassNode type = new ClassNode();
    reader.accept(type, ClassReader.EXPAND_FRAMES);
    if ((type.version & 0xFFFF) < Opcodes.V1_7) {
      report.untouched(type.name.replace('/', '.'), "compiled for Java 6 or older");
      return null;
    }
    boolean changed = false;
    for (MethodNode method : type.methods) {
      changed |= new MethodWeaver(type.name, method, report).weave();
    }
    if (!changed) {
      return null;
    }
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    type.accept(writer);
    return writer.toByteArray();
  }

  private static boolean isLibrary(String internalName) {
    for (String prefix : LIBRARY) {
      if (internalName.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /** A look at the constant pool, which is all that most classes cost. */
  private static boolean mentionsACall(ClassReader reader) {
    char[] buffer = new char[reader.getMaxStringLength()];
    for (int i = 1; i < reader.getItemCount(); i++) {
      int offset = reader.getItem(i); // 0 for the second half of a long or double
      if (offset > 0
          && reader.readByte(offset - 1) == NAME_AND_TYPE_TAG
          && CallKind.of(reader.readUTF8(offset, buffer), reader.readUTF8(offset + 2, buffer))
              != null) {
        return true;
      }
    }
    return false;
  }
}
