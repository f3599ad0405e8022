package io.txsync.agent.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Scouting;
import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.IdleStrategy;

/** A JVM that has run to its end. */
record Jvm(int status, String out, String err) {
  static String agent(String options) {
    return "-javaagent:"
        + System.getProperty("agent.jar")
        + (options.isEmpty() ? "" : "=" + options);
  }

  /** The jar or folder that holds {@code type}. */
  static Path homeOf(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  /** The homes of {@code types}, as a class path or a module path. */
  static String pathOf(Class<?>... types) throws URISyntaxException {
    List<String> homes = new ArrayList<>();
    for (Class<?> type : types) {
      homes.add(homeOf(type).toString());
    }
    return String.join(File.pathSeparator, homes);
  }

  /** Runs {@code main} on a class path with the library. */
  static Jvm run(Path folder, Class<?> main, String... flags) throws Exception {
    List<String> arguments = new ArrayList<>(List.of(flags));
    arguments.addAll(
        List.of("-cp", pathOf(main, Scouting.class, IdleStrategy.class), main.getName()));
    return run(folder, arguments);
  }

  static Jvm run(Path folder, List<String> arguments) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(arguments);
    Path out = Files.createTempFile(folder, "out", ".txt");
    Path err = Files.createTempFile(folder, "err", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    // The JVM would announce these on standard error.
    builder
        .environment()
        .keySet()
        .removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    Process process = builder.start();
    try {
      if (!process.waitFor(60, TimeUnit.SECONDS)) {
        throw new AssertionError("no exit: " + command + "\n" + Files.readString(err));
      }
      return new Jvm(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
    }
  }

  /** The lines of standard output, of a JVM that must have succeeded. */
  List<String> lines() {
    assertThat(status).as(err).isZero();
    return out.lines().toList();
  }
}
