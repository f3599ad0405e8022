package io.txsync.bench.stress;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A temporary directory in which JVMs run, on copies of the jars. So neither another soak nor a new
 * build disturbs them.
 */
final class Workshop {
  /** How a JVM ended, and all that it printed. */
  record Outcome(boolean succeeded, String output) {}

  private final Path directory = Files.createTempDirectory("txsync-stress-");
  private volatile @Nullable Process running;

  Workshop() throws IOException {}

  Path directory() {
    return directory;
  }

  Path copyOf(Path jar) throws IOException {
    return Files.copy(jar, directory.resolve(jar.getFileName()));
  }

  /** Runs a JVM until it exits, or has printed nothing for {@code silence}. */
  Outcome java(String name, List<String> arguments, Duration silence)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(arguments);
    Path log = directory.resolve(name + ".log");
    Process process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    running = process;
    try {
      boolean exited = await(process, log, silence);
      String output = new String(Files.readAllBytes(log), UTF_8).strip();
      if (!exited) {
        return new Outcome(false, output + "\nno output for " + silence.toSeconds() + " s: a hang");
      }
      int status = process.exitValue();
      return new Outcome(status == 0, status == 0 ? output : output + "\nexit status " + status);
    } finally {
      stop();
    }
  }

  private static boolean await(Process process, Path log, Duration silence)
      throws IOException, InterruptedException {
    long size = 0;
    long lastHeard = System.nanoTime();
    while (!process.waitFor(1, SECONDS)) {
      if (Files.size(log) != size) {
        size = Files.size(log);
        lastHeard = System.nanoTime();
      } else if (System.nanoTime() - lastHeard > silence.toNanos()) {
        return false;
      }
    }
    return true;
  }

  /** Ends the running JVM, if there is one, and its forks. */
  void stop() {
    Process process = running;
    if (process != null && process.isAlive()) {
      List<ProcessHandle> forks = process.descendants().toList();
      process.destroyForcibly();
      forks.forEach(ProcessHandle::destroyForcibly);
    }
  }

  void delete() throws IOException {
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
