package io.txsync.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import io.txsync.htm.sim.machine.SimulationFailure;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * That every serializable class has a stored stream which still opens. The streams stand for users'
 * data, so never regenerate one. Each module tests what its own streams mean.
 */
final class SerialFixturesTest {
  private static final Path OWN = Path.of("src/test/resources/io/txsync/checks");

  @Test
  void everySerializableClassHasAFixture() throws Exception {
    assertThat(classesMissingFrom(fixtures())).as("classes that need a fixture").isEmpty();
  }

  @Test
  void classWhoseFixtureIsLostIsNoticed() throws Exception {
    List<Path> fixtures = fixtures();
    fixtures.removeIf(file -> file.endsWith("hle-lock-v1.ser"));
    assertThat(classesMissingFrom(fixtures)).contains("io.txsync.locks.HleLock");
  }

  @Test
  void storedEnumConstantsAllStillExist() throws Exception {
    assertThat((Object[]) read(OWN.resolve("enum-constants-v1.ser"), new HashSet<>()))
        .isNotEmpty()
        .hasOnlyElementsOfType(Enum.class);
  }

  @Test
  void storedSimulationFailureKeepsItsKindSeedAndCause() throws Exception {
    SimulationFailure failure =
        (SimulationFailure) read(OWN.resolve("simulation-failure-v1.ser"), new HashSet<>());
    assertThat(failure.kind()).isEqualTo(SimulationFailure.Kind.EXCEPTION);
    assertThat(failure.seed()).isEqualTo(42);
    assertThat(failure)
        .hasMessage("exception with seed 42: a thread threw")
        .hasRootCauseMessage("the cause");
  }

  private static List<String> classesMissingFrom(List<Path> fixtures) throws Exception {
    Set<Class<?>> stored = new HashSet<>();
    for (Path fixture : fixtures) {
      read(fixture, stored);
    }
    return Libraries.CLASSES.stream()
        .filter(SerialFixturesTest::needsFixture)
        .map(JavaClass::reflect)
        .filter(type -> stored.stream().noneMatch(type::isAssignableFrom))
        .map(Class::getName)
        .sorted()
        .toList();
  }

  /**
   * An internal enum, throwable or random generator is serializable only because the JDK's base
   * class is. If a serial form holds one, the fixture of that form covers it.
   */
  private static boolean needsFixture(JavaClass type) {
    boolean byInheritanceAlone =
        Stream.of(Enum.class, Throwable.class, Random.class).anyMatch(type::isAssignableTo);
    return type.isAssignableTo(Serializable.class)
        && (ShowOnlyApiTypes.isApi(type) || !byInheritanceAlone);
  }

  private static List<Path> fixtures() throws IOException {
    List<Path> fixtures = new ArrayList<>();
    for (String module : List.of("primitives", "collections", "checks")) {
      try (Stream<Path> files = Files.walk(Path.of("..", module, "src", "test", "resources"))) {
        files.filter(file -> file.toString().endsWith(".ser")).forEach(fixtures::add);
      }
    }
    return fixtures;
  }

  /** Adds to {@code classes} those that the stream names, and those that its proxies stand for. */
  private static Object read(Path file, Set<Class<?>> classes) throws Exception {
    try (ObjectInputStream in =
        new ObjectInputStream(Files.newInputStream(file)) {
          {
            enableResolveObject(true);
          }

          @Override
          protected Class<?> resolveClass(ObjectStreamClass described)
              throws IOException, ClassNotFoundException {
            Class<?> type = super.resolveClass(described);
            classes.add(type);
            return type;
          }

          @Override
          protected Object resolveObject(Object object) {
            classes.add(object.getClass());
            return object;
          }
        }) {
      return in.readObject();
    }
  }
}
