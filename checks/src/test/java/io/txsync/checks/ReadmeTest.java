package io.txsync.checks;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ReadmeTest {
  private static final Path README = Path.of("../README.md");
  private static final Path PROGRAM = Path.of("../.ci/consumer/src/main/java/consumer/Readme.java");
  private static final String VERSION = System.getProperty("txsync.version");

  @Test
  @Timeout(30)
  void javaSnippetsCompileAndRunToTheEnd(@TempDir Path folder) throws Exception {
    String blocks = snippets("java").stream().map(code -> "{\n" + code + "}\n").collect(joining());
    String program = Files.readString(PROGRAM).replace("// SNIPPETS", blocks);
    assertThat(program).contains(blocks);
    Javac.compile("Readme", program, folder);

    URL[] path = {folder.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(path, getClass().getClassLoader())) {
      loader
          .loadClass("consumer.Readme")
          .getMethod("main", String[].class)
          .invoke(null, (Object) new String[0]);
    }
  }

  @Test
  void mavenCoordinatesAreThoseOfThisBuild() throws IOException {
    assertThat(snippets("xml").get(0))
        .containsSubsequence(
            "<groupId>io.txsync</groupId>",
            "<artifactId>txsync-collections</artifactId>",
            "<version>" + VERSION + "</version>");
  }

  @Test
  void gradleCoordinatesAreThoseOfThisBuild() throws IOException {
    assertThat(snippets("kotlin").get(0))
        .contains("\"io.txsync:txsync-collections:" + VERSION + "\"");
  }

  private static List<String> snippets(String language) throws IOException {
    List<String> snippets =
        Pattern.compile("(?ms)^```" + language + "\\R(.*?)^```$")
            .matcher(Files.readString(README))
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(snippets).as("the README's %s snippets", language).isNotEmpty();
    return snippets;
  }
}
