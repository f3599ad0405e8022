package io.txsync.agent.weaving;

import io.txsync.agent.sites.Report;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.BitSet;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/** Chooses the classes to rewrite. It adds no member, loads no class, and fails no class load. */
public final class SiteTransformer implements ClassFileTransformer {
  private static final int MAJOR_VERSION_OFFSET = 6;
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private final Predicate<String> covered;
  private final boolean jdkLocks;
  private final boolean monitors;
  private final Report report;

  /** By the unnamed module of each loader, since a loader's own hashCode is the program's code. */
  private final Map<Module, Callees> callees = new WeakHashMap<>();

  /** Rewrites the classes whose binary names are {@code covered}. */
  public SiteTransformer(
      Predicate<String> covered, boolean jdkLocks, boolean monitors, Report report) {
    this.covered = covered;
    this.jdkLocks = jdkLocks;
    this.monitors = monitors;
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
        || Callees.isLibrary(internalName)) {
      return null;
    }
    String name = internalName.replace('/', '.');
    try {
      return covered.test(name) ? rewrite(loader, bytes) : null;
    } catch (RuntimeException | LinkageError | StackOverflowError e) {
      report.untouched(name, e.toString());
      return null;
    }
  }

  /** Returns the class with its sites rewritten, or null if it has none. */
  private byte @Nullable [] rewrite(ClassLoader loader, byte[] bytes) {
    ClassOutline type = new ClassOutline(bytes);
    SiteRules rules = new SiteRules(jdkLocks, monitors, loader, calleesOf(loader), type);
    BitSet candidates = rules.findCandidates();
    if (candidates.isEmpty()) {
      return null;
    }
    String name = type.reader.getClassName();
    if (type.reader.readUnsignedShort(MAJOR_VERSION_OFFSET) < Opcodes.V1_7) {
      report.untouched(name.replace('/', '.'), "compiled for Java 6 or older");
      return null;
    }
    ClassWriter writer = new ClassWriter(type.reader, 0);
    ClassWeaver weaver = new ClassWeaver(name, candidates, rules, writer);
    type.reader.accept(weaver, ClassReader.EXPAND_FRAMES);
    return weaver.hasChanged ? writer.toByteArray() : null;
  }

  private Callees calleesOf(ClassLoader loader) {
    Module key = loader.getUnnamedModule();
    synchronized (callees) { // no overflow of the stack can leave a monitor held
      Callees known = callees.get(key);
      if (known == null) {
        known = new Callees();
        callees.put(key, known);
      }
      return known;
    }
  }

  /** The writer copies the bytes of the other methods, which are thus never parsed. */
  private final class ClassWeaver extends ClassVisitor {
    private final String owner;
    private final BitSet candidates;
    private final SiteRules rules;
    private int position;
    boolean hasChanged;

    ClassWeaver(String owner, BitSet candidates, SiteRules rules, ClassWriter writer) {
      super(Opcodes.ASM9, writer);
      this.owner = owner;
      this.candidates = candidates;
      this.rules = rules;
    }

    @Override
    public MethodVisitor visitMethod(
        int access, String name, String descriptor, String signature, String[] thrown) {
      MethodVisitor out = super.visitMethod(access, name, descriptor, signature, thrown);
      if (!candidates.get(position++)) {
        return out;
      }
      return new MethodNode(Opcodes.ASM9, access, name, descriptor, signature, thrown) {
        @Override
        public void visitEnd() {
          hasChanged |= new MethodWeaver(owner, this, report).weave(rules);
          accept(out);
        }
      };
    }
  }
}
