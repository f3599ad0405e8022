package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.core.AbstractHtm;
import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.internal.StackRoom;
import io.txsync.internal.spi.ProgramData;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Words;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.norec.NorecEngine;
import io.txsync.stm.orec.Orecs;
import io.txsync.stm.runtime.Transaction;
import io.txsync.stm.snzi.SnziTree;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Whose accesses a method makes; see {@link Port#DATA}. */
public final class Tiers {
  /** The model of the hardware, whose own state is never in the simulated memory. */
  static final int NONE = -1;

  /** The packages of these classes, and those below them. */
  private static final List<String> MACHINERY =
      Stream.of(
              Location.class,
              ValueLog.class,
              NorecEngine.class,
              Orecs.class,
              Transaction.class,
              SnziTree.class,
              AbstractHtm.class)
          .map(type -> type.getPackageName() + ".")
          .toList();

  private static final List<String> LIBRARY =
      Stream.of("stm.", "htm.", "locks.", "barriers.", "internal.")
          .map(name -> "io.txsync." + name)
          .toList();

  private static final String LOG_ENTRY = Type.getInternalName(LogEntry.class);

  private Tiers() {}

  static int of(Class<?> type, MethodNode method) {
    String name = type.getName();
    if (name.startsWith("io.txsync.htm.sim.line.")) {
      return NONE;
    }
    if (name.startsWith(Location.class.getName() + "$")
        || type == Words.class
        || isProgramData(method)) {
      return Port.DATA;
    }
    if (type == StackRoom.class || MACHINERY.stream().anyMatch(name::startsWith)) {
      return Port.MACHINERY;
    }
    return isLibrary(name) ? Port.LIBRARY : Port.DATA;
  }

  /** A commit reads its log in the very method that stores the program's data. */
  static int of(AbstractInsnNode access, int methodTier) {
    boolean isLog = access instanceof FieldInsnNode field && field.owner.equals(LOG_ENTRY);
    return isLog && methodTier == Port.DATA ? Port.MACHINERY : methodTier;
  }

  /** Whether a class is one of the library's locks, barriers or engines, or part of one. */
  public static boolean isLibrary(String name) {
    return LIBRARY.stream().anyMatch(name::startsWith)
        && !name.startsWith("io.txsync.htm.sim.machine.");
  }

  /** Whether a class is the user's. The library is known to use the JDK safely. */
  static boolean isProgram(Class<?> type) {
    return !isLibrary(type.getName()) && !type.getName().startsWith("io.txsync.collections.");
  }

  private static boolean isProgramData(MethodNode method) {
    String wanted = Type.getDescriptor(ProgramData.class);
    return method.visibleAnnotations != null
        && method.visibleAnnotations.stream()
            .anyMatch(annotation -> annotation.desc.equals(wanted));
  }
}
