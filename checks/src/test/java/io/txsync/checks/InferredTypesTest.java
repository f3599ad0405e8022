package io.txsync.checks;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The type that Java infers for a mix of two public classes must be one that a caller may use. */
class InferredTypesTest {
  /**
   * A cell is its own storage, so these are the cells' superclasses. They are public, which is
   * enough on the class path, but not exported: in a module, a mix of cells needs a declared type.
   */
  private static final Set<String> CELL_STORAGE =
      Set.of(
          "io.txsync.stm.engine.Location",
          "io.txsync.stm.engine.Location$OfArray",
          "io.txsync.stm.engine.Location$OfBits",
          "io.txsync.stm.engine.Partition");

  private static final String PROGRAM =
      """
      import io.txsync.barriers.*;
      import io.txsync.collections.*;
      import io.txsync.locks.*;
      import io.txsync.stm.*;
      import java.util.*;

      public class Mixes {
        public static void run(boolean first) {
          var map = first ? new TxHashMap<String, String>() : new TxTreeMap<String, String>();
          map.put("key", "value");
          var set = first ? new TxHashSet<String>() : new TxTreeSet<String>();
          set.removeIf(String::isEmpty);
          Arrays.asList(new TxHashSet<String>(), new TxDeque<String>()).forEach(each -> each.clear());
          Arrays.asList(new TatasLock(), new AahtmTatasLock()).forEach(each -> each.tryLock());
          Arrays.asList(new TatasLock(), new TicketLock()).forEach(each -> each.tryLock());
          Arrays.asList(new AahtmMutex(), new TicketLock()).forEach(each -> each.tryLock());
          Arrays.asList(new HleLock(), new LazySubscriptionLock()).forEach(each -> each.tryLock());
          Arrays.asList(new SpinBarrier(1), new AahtmBarrier(1)).forEach(each -> each.reset());
          Arrays.%sasList(new TxInt(0), new TxRef<>("")).forEach(each -> each.toString());
        }
      }
      """;

  @Test
  void everyPairOfPublicTypesHasOnlyUsableNearestSupertypes() {
    List<JavaClass> api = Libraries.CLASSES.stream().filter(ShowOnlyApiTypes::isApi).toList();
    Set<String> unusable = new TreeSet<>();
    for (JavaClass one : api) {
      for (JavaClass other : api) {
        nearestCommonSupertypes(one, other)
            .filter(type -> !isUsable(type))
            .forEach(type -> unusable.add(type.getName()));
      }
    }
    assertThat(unusable).isEqualTo(CELL_STORAGE);
  }

  @Test
  void mixesCompileAndRunOnTheClassPath(@TempDir Path folder) throws Exception {
    Javac.compile("Mixes", PROGRAM.formatted(""), folder);
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      loader.loadClass("Mixes").getMethod("run", boolean.class).invoke(null, true);
    }
  }

  @Test
  void mixesCompileOnTheModulePath(@TempDir Path folder) throws Exception {
    String modules =
        Stream.of(
                Path.of("../primitives/target/classes"),
                Path.of("../collections/target/classes"),
                jarOf(IdleStrategy.class),
                jarOf(NullMarked.class))
            .map(Path::toString)
            .collect(joining(File.pathSeparator));
    Javac.compile(
        "Mixes",
        PROGRAM.formatted("<Object>"),
        folder,
        "--class-path=" + folder,
        "--module-path=" + modules,
        "--add-modules=io.txsync.collections");
  }

  private static Stream<JavaClass> nearestCommonSupertypes(JavaClass one, JavaClass other) {
    Set<JavaClass> common = new HashSet<>(one.getAllClassesSelfIsAssignableTo());
    common.retainAll(other.getAllClassesSelfIsAssignableTo());
    return common.stream()
        .filter(type -> common.stream().noneMatch(lower -> isProperSubtype(lower, type)));
  }

  private static boolean isProperSubtype(JavaClass lower, JavaClass upper) {
    return !lower.equals(upper) && lower.getAllClassesSelfIsAssignableTo().contains(upper);
  }

  private static boolean isUsable(JavaClass type) {
    return type.getName().startsWith("io.txsync.")
        ? ShowOnlyApiTypes.isApi(type)
        : type.getModifiers().contains(JavaModifier.PUBLIC);
  }

  private static Path jarOf(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}
