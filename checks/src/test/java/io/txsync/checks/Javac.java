package io.txsync.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Compiles source text against the tests' class path. */
final class Javac {
  private Javac() {}

  /** Writes the classes of {@code source} to {@code folder}, and fails on any error or warning. */
  static void compile(String className, String source, Path folder, String... options)
      throws IOException {
    Path file = Files.writeString(folder.resolve(className + ".java"), source);
    StringWriter messages = new StringWriter();
    PrintWriter out = new PrintWriter(messages, true);
    String[] arguments =
        Stream.concat(
                Stream.of(options),
                Stream.of(
                    "-proc:none", "-encoding", "UTF-8", "-d", folder.toString(), file.toString()))
            .toArray(String[]::new);
    int status = ToolProvider.findFirst("javac").orElseThrow().run(out, out, arguments);
    assertThat(messages.toString()).as("what javac says of:%n%s", source).isEmpty();
    assertThat(status).isZero();
  }
}
