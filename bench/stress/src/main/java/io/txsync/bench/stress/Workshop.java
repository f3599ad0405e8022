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
  /** How a JVM ended. */
  enum Ending {
    SUCCEEDED,
    FAILED,
    OUT_OF_TIME
  }

  /** The ending of a JVM, and all that it printed. */
  record Outcome(Ending ending, String output) {
    boolean succeeded() {
      return ending == Ending.SUCCEEDED;
    }
  }

  private final Path directory = Files.createTempDirectory("txsync-stress-");
  private volatile @Nullable Process running;

  Workshop() throws IOException {}

  Path directory() {
    return directory;
  }

  Path copyOf(Path jar) throws IOException {
    return Files.copy(jar, directory.resolve(jar.getFileName()));
  }

  /** Runs a JVM until it exits, has printed nothing for {@code silence}, or reaches the limit. */
  Outcome java(String name, List<String> arguments, Duration silence, Duration limit)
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
      Ending ending = await(process, log, silence, limit);
      String output = new String(Files.readAllBytes(log), UTF_8).strip();
      if (ending == Ending.FAILED) {
        output +=
            process.isAlive()
                ? "\nno output for " + silence.toSeconds() + " s: a hang"
                : "\nexit status " + process.exitValue();
      }
      return new Outcome(ending, output);
    } finally {
      stop();
    }
  }

  private static Ending await(Process process, Path log, Duration silence, Duration limit)
      throws IOException, InterruptedException {
    long size = 0;
    long start = System.nanoTime();
    long lastHeard = start;
    while (!process.waitFor(1, SECONDS)) {
      if (Files.size(log) != size) {
        size = Files.size(log);
        lastHeard = System.nanoTime();
      } else if (System.nanoTime() - lastHeard > silence.toNanos()) {
        return Ending.FAILED;
      }
      if (System.nanoTime() - start > limit.toNanos()) {
        return Ending.OUT_OF_TIME;
      }
    }
    return process.exitValue() == 0 ? Ending.SUCCEEDED : Ending.FAILED;
  }

  /** Ends the running JVM, if there is one, and its forks. */
  void stop() {
    Process process = running;
    if (process != null && process.isAlive()) {
      List<ProcessHandle> forks = process.descendants().toList();
      process.destroyForcibly();
      forks.forEach(ProcessHandle::destroyForcibly);
      process.onExit().join();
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
