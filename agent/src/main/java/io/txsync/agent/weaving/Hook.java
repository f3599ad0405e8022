package io.txsync.agent.weaving;

import io.txsync.agent.sites.Linker;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;

/**
 * Defines {@link HookCode} in {@code java.lang}, the one place that every class loader can see and
 * every module reads.
 */
public final class Hook {
  static final String CLASS = "java/lang/TxSyncAgentHook";

  // Its tests of a monitor, each (Object)boolean.
  static final String ANY_MONITOR = "isContended";
  static final String MAP_MONITOR = "isContendedMap";
  static final String COLLECTION_MONITOR = "isContendedCollection";

  private static final String CODE = "io/txsync/agent/weaving/HookCode";

  private static final String DESCRIPTOR =
      "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
          + "[Ljava/lang/Object;)Ljava/lang/Object;";

  static final Handle BOOTSTRAP =
      new Handle(Opcodes.H_INVOKESTATIC, CLASS, "link", DESCRIPTOR, false);

  private final Class<?> defined;

  private Hook(Class<?> defined) {
    this.defined = defined;
  }

  /** Defines the class. {@code java.lang} must be open to the agent. */
  public static Hook define(Linker linker) throws ReflectiveOperationException, IOException {
    ClassWriter writer = new ClassWriter(0);
    try (InputStream code = Hook.class.getClassLoader().getResourceAsStream(CODE + ".class")) {
      new ClassReader(code)
          .accept(new ClassRemapper(writer, new SimpleRemapper(Opcodes.ASM9, CODE, CLASS)), 0);
    }
    Class<?> defined =
        MethodHandles.privateLookupIn(Object.class, MethodHandles.lookup())
            .defineClass(writer.toByteArray());
    Field field = defined.getDeclaredField("linker");
    field.setAccessible(true);
    field.set(null, linker);
    return new Hook(defined);
  }

  /** Whether this JVM marks an object whose monitor has been waited on as the hook expects. */
  @SuppressWarnings("WaitNotInLoop") // nothing is awaited
  public boolean seesContention() throws ReflectiveOperationException {
    Method isContended = defined.getMethod(ANY_MONITOR, Object.class);
    Object monitor = new Object();
    boolean before = (Boolean) isContended.invoke(null, monitor);
    synchronized (monitor) {
      try {
        monitor.wait(1);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      return !before && (Boolean) isContended.invoke(null, monitor);
    }
  }
}
