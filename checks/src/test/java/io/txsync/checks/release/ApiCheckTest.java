package io.txsync.checks.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shows on a small module what the API check lets through, and that it can fail. */
final class ApiCheckTest {
  private static final Map<String, String> MODULE =
      Map.of(
          "module-info",
          "module sample { exports api; }",
          "api/Cell",
          """
          package api;
          public final class Cell extends impl.Word { public void set(int value) {} }
          """,
          "api/Policy",
          "package api; public interface Policy { int tries(); }",
          "impl/Word",
          """
          package impl;
          public abstract class Word extends Location implements Cloneable {
            public int get() { return 0; }
            protected void hook() {}
          }
          """,
          "impl/Location",
          """
          package impl;
          public abstract class Location { public static final int SIZE = 4; public void clear() {} }
          """);

  @TempDir Path folder;

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a method is removed            | public void set     | void set                 | api.Cell
          a parameter changes            | set(int             | set(long                 | api.Cell
          a checked exception is added   | value) {}           | value) throws Exception {} | api.Cell
          an inherited method is lost    | public int get      | int get                  | api.Cell
          a grandparent's method is lost | public void clear   | void clear               | api.Cell
          an inherited field is lost     | public static final | static final             | api.Cell
          an inherited interface is lost | implements Cloneable | ''                      | api.Cell
          an interface demands more      | int tries();        | int tries(); int more(); | api.Policy
          a class is hidden              | public interface    | interface                | api.Policy
          """)
  void failsIf(String change, String before, String after, String broken) throws IOException {
    assertThat(brokenBy(before, after)).as(change).containsExactly(broken);
  }

  @Test
  void failsIfAPackageIsNoLongerExported() throws IOException {
    assertThat(brokenBy("exports api", "exports impl")).containsExactly("api.Cell", "api.Policy");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a hidden superclass is renamed          | Word            | Slot
          a final class loses a protected method  | protected void  | void
          a final class's method becomes final    | public int get  | public final int get
          a method is added                       | public void set | public void add() {} public void set
          """)
  void passesIf(String change, String before, String after) throws IOException {
    assertThat(brokenBy(before, after)).as(change).isEmpty();
  }

  @Test
  void passesIfAClassDeclaresWhatItInherited() throws IOException {
    String members =
        "public static final int SIZE = 4; public void clear() {} public int get() { return 0; }";
    assertThat(brokenBy("extends impl.Word {", "implements Cloneable { " + members)).isEmpty();
  }

  private List<String> brokenBy(String before, String after) throws IOException {
    assertThat(MODULE.values()).anyMatch(source -> source.contains(before));
    return ApiCheck.compare(build("old", before, before), build("new", before, after), folder)
        .broken();
  }

  /** Compiles the module, with a replacement made in its sources and in their names. */
  private Path build(String name, String before, String after) throws IOException {
    Path build = folder.resolve(name);
    Files.createDirectories(build.resolve("lib"));
    List<String> arguments =
        new ArrayList<>(List.of("-proc:none", "--release", "17", "-d", build + "/api/sample"));
    for (Map.Entry<String, String> source : MODULE.entrySet()) {
      Path file = build.resolve(source.getKey().replace(before, after) + ".java");
      Files.createDirectories(file.getParent());
      arguments.add(Files.writeString(file, source.getValue().replace(before, after)).toString());
    }
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(javac.run(System.out, System.err, arguments.toArray(String[]::new))).isZero();
    return build;
  }
}
