package io.txsync.agent.weaving;

import io.txsync.agent.compiler.ClassResources;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * What is known of the methods that one loader's classes call. A caller is rewritten before its
 * callees are loaded, so this reads their class files. It keeps only strings.
 */
final class Callees {
  /** Neither the JDK's nor the library's own methods are critical sections of the program's. */
  private static final List<String> LIBRARY =
      List.of(
          "io/txsync/locks/",
          "io/txsync/barriers/",
          "io/txsync/stm/",
          "io/txsync/htm/",
          "io/txsync/collections/",
          "io/txsync/internal/");

  private static final List<String> JDK = List.of("java/", "javax/", "jdk/", "sun/", "[");

  /** A deeper hierarchy can only be a cycle, which the JVM will refuse. */
  static final int MAX_SUPERCLASSES = 32;

  /** A class, with its synchronized methods by name and descriptor. */
  record Summary(@Nullable String superName, boolean isAbstract, Set<String> synchronizedMethods) {}

  private static final Summary UNKNOWN = new Summary(null, false, Set.of());

  /** By owner, name and descriptor: as {@link HelperMethods#keyOf}. */
  final Map<String, String> helpers = new ConcurrentHashMap<>();

  private final Map<String, Summary> summaries = new ConcurrentHashMap<>();

  /** The synchronized methods of all the classes summarized so far. */
  private final Set<String> synchronizedSomewhere = ConcurrentHashMap.newKeySet();

  static boolean isLibrary(String internalName) {
    return startsWithAny(internalName, LIBRARY);
  }

  static boolean isOfProgram(String internalName) {
    return !startsWithAny(internalName, JDK) && !isLibrary(internalName);
  }

  /** Returns null if the class has no file that can be read. */
  static @Nullable ClassOutline read(ClassLoader loader, String internalName) {
    try (InputStream in = ClassResources.open(loader, internalName)) {
      return in == null ? null : new ClassOutline(in.readAllBytes());
    } catch (IOException | RuntimeException unreadable) {
      return null;
    }
  }

  Summary summaryOf(ClassLoader loader, String internalName) {
    Summary known = summaries.get(internalName);
    return known != null ? known : summarize(internalName, read(loader, internalName));
  }

  /** Notes a class that is being loaded, so that its file need not be read again. */
  void note(String internalName, ClassOutline type) {
    if (summaries.getOrDefault(internalName, UNKNOWN).superName() == null) {
      summarize(internalName, type);
    }
  }

  /** Whether any class that has been seen has a synchronized method of this name and descriptor. */
  boolean isSynchronizedSomewhere(String method) {
    return synchronizedSomewhere.contains(method);
  }

  private Summary summarize(String internalName, @Nullable ClassOutline type) {
    Summary summary = UNKNOWN;
    if (type != null) {
      Set<String> methods = new HashSet<>();
      for (ClassOutline.Method method : type.methods) {
        if ((type.accessOf(method) & Opcodes.ACC_SYNCHRONIZED) != 0) {
          methods.add(type.keyOf(method));
        }
      }
      synchronizedSomewhere.addAll(methods);
      boolean isAbstract = (type.reader.getAccess() & Opcodes.ACC_ABSTRACT) != 0;
      summary = new Summary(type.reader.getSuperName(), isAbstract, Set.copyOf(methods));
    }
    summaries.put(internalName, summary);
    return summary;
  }

  private static boolean startsWithAny(String name, List<String> prefixes) {
    for (int i = 0; i < prefixes.size(); i++) {
      if (name.startsWith(prefixes.get(i))) {
        return true;
      }
    }
    return false;
  }
}
