package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Latch;
import io.txsync.htm.sim.machine.hooks.Resident;
import io.txsync.htm.sim.machine.hooks.SeededRandom;
import io.txsync.htm.sim.machine.hooks.StrongReference;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Rewrites one class. It adds no branch, so the existing stack map frames stay as they are. */
final class Rewriter {
  static final String OBJECT = "java/lang/Object";
  static final String RESIDENT = Type.getInternalName(Resident.class);

  private static final String READ_WRITE = "java/util/concurrent/locks/ReentrantReadWriteLock";
  private static final String OUR_READ_WRITE = "io/txsync/locks/AahtmReadWriteLock";

  /** JDK classes that block, or behave differently from run to run. */
  private static final Map<String, String> STAND_INS =
      Map.of(
          "java/util/concurrent/locks/ReentrantLock",
          "io/txsync/locks/TicketLock",
          READ_WRITE,
          OUR_READ_WRITE,
          READ_WRITE + "$ReadLock",
          OUR_READ_WRITE + "$ReadLock",
          READ_WRITE + "$WriteLock",
          OUR_READ_WRITE + "$WriteLock",
          "java/util/concurrent/CountDownLatch",
          Type.getInternalName(Latch.class),
          "java/util/concurrent/ThreadLocalRandom",
          Type.getInternalName(SeededRandom.class),
          "java/lang/ref/WeakReference",
          Type.getInternalName(StrongReference.class));

  private Rewriter() {}

  static byte[] rewrite(Class<?> original) {
    ClassNode type = new ClassNode();
    new ClassReader(bytesOf(original)).accept(type, 0);
    boolean becomesResident = !original.isInterface() && OBJECT.equals(type.superName);
    if (becomesResident) {
      type.superName = RESIDENT;
    }
    for (MethodNode method : type.methods) {
      new MethodRewriter(original, method, becomesResident).rewrite();
      Probes.insert(original, method);
    }
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(
        new ClassRemapper(
            writer,
            new Remapper(Opcodes.ASM9) {
              @Override
              public String map(String name) {
                return STAND_INS.getOrDefault(name, name);
              }
            }));
    return writer.toByteArray();
  }

  private static byte[] bytesOf(Class<?> type) {
    try (InputStream in = type.getResourceAsStream("/" + Type.getInternalName(type) + ".class")) {
      if (in == null) {
        throw new IllegalArgumentException(type.getName() + " has no class file to simulate");
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + type.getName(), e);
    }
  }
}
