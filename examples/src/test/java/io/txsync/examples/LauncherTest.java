package io.txsync.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs a copy of the launcher in an empty project, with scripts for java and mvn. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path folder;
  private Path root;
  private Path bin;
  private String javaHome = "";

  @BeforeEach
  void makeProject() throws Exception {
    root = Files.createDirectories(folder.toRealPath().resolve("my project"));
    bin = Files.createDirectories(folder.resolve("bin"));
    Files.createDirectories(root.resolve("primitives/src/main"));
    Files.createDirectories(root.resolve("agent/target"));
    Files.createDirectories(root.resolve("examples/target"));
    Files.createDirectories(root.resolve("bench/jmh/target"));
    Files.createDirectories(root.resolve("bench/sim/target"));
    Files.createFile(root.resolve("pom.xml"));
    Files.copy(Path.of("../txsync"), root.resolve("txsync"));
    Files.createSymbolicLink(bin.resolve("txsync"), Path.of("../my project/txsync"));
    for (String tool : List.of("cat", "dirname", "find", "readlink", "touch")) {
      script(bin.resolve(tool), "PATH='" + System.getenv("PATH") + "' exec " + tool + " \"$@\"");
    }
    script(bin.resolve("java"), "printf '[%s]' \"$@\"");
    script(
        bin.resolve("mvn"),
        "echo noise; touch examples/target/txsync-cli.jar bench/jmh/target/benchmarks.jar"
            + " agent/target/txsync-agent.jar bench/sim/target/txsync-sim.jar");
  }

  @Test
  void buildsQuietlyOnceAndPassesArgumentsOn() throws Exception {
    String java = "[-jar][" + root + "/examples/target/txsync-cli.jar][solve][a b.mtx]";
    assertThat(launch(0, "solve", "a b.mtx")).isEqualTo("txsync: building examples...\n" + java);
    assertThat(launch(0, "solve", "a b.mtx")).isEqualTo(java);
  }

  @Test
  void buildsAgainWhenASourceIsNewer() throws Exception {
    launch(0, "demo");
    Path source = Files.createFile(root.resolve("primitives/src/main/New.java"));
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(launch(0, "demo")).contains("building");
  }

  @Test
  void demoRunsUnderTheAgent() throws Exception {
    assertThat(launch(0, "demo", "--small"))
        .contains("[-javaagent:" + root + "/agent/target/txsync-agent.jar=monitors,include=")
        .endsWith("txsync-cli.jar][demo][--small]");
  }

  @Test
  void benchGetsOnlyItsOwnArguments() throws Exception {
    assertThat(launch(0, "bench", "Lock.*"))
        .contains("building agent", "[-Dtxsync.agent.jar=" + root + "/agent/target/")
        .endsWith("benchmarks.jar][Lock.*]");
  }

  @Test
  void simAndClaimsShareOneJarThatFollowsTheSimulatorsSources() throws Exception {
    String java = "[-jar][" + root + "/bench/sim/target/txsync-sim.jar]";
    assertThat(launch(0, "sim", "--cores", "1,2"))
        .isEqualTo("txsync: building bench/sim...\n" + java + "[sim][--cores][1,2]");
    assertThat(launch(0, "claims", "sky.*")).isEqualTo(java + "[claims][sky.*]");
    Path sources = Files.createDirectories(root.resolve("htm-sim/src/main"));
    Files.setLastModifiedTime(sources, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(launch(0, "claims")).contains("building bench/sim");
  }

  @Test
  void failedBuildShowsMavensOutputAndRunsNothing() throws Exception {
    script(bin.resolve("mvn"), "echo no such symbol; exit 1");
    assertThat(launch(3, "demo")).contains("no such symbol").doesNotContain("-jar");
  }

  @Test
  void javaHomeWinsOverThePath() throws Exception {
    javaHome = folder.resolve("jdk").toString();
    assertThat(launch(3, "demo")).contains("has no bin/java");
    script(Files.createDirectories(folder.resolve("jdk/bin")).resolve("java"), "echo chosen");
    assertThat(launch(0, "demo")).endsWith("chosen\n");
  }

  @Test
  void missingToolsAreNamed() throws Exception {
    Files.delete(bin.resolve("mvn"));
    assertThat(launch(3, "demo")).startsWith("txsync: mvn not found");
    Files.delete(bin.resolve("java"));
    assertThat(launch(3, "demo")).startsWith("txsync: java not found");
  }

  @Test
  void usageIsAnErrorUnlessItWasAskedFor() throws Exception {
    assertThat(launch(0, "--help")).contains("demo", "solve", "bench", "sim", "claims");
    assertThat(launch(2, "slove")).contains("unknown command 'slove'", "Usage:");
    assertThat(launch(2)).startsWith("Usage:");
  }

  /** Runs the launcher through a link from another directory, and returns all its output. */
  private String launch(int expectedStatus, String... args) throws Exception {
    List<String> command = new ArrayList<>(List.of("/bin/sh", "bin/txsync"));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().clear();
    builder.environment().put("PATH", bin.toString());
    builder.environment().put("JAVA_HOME", javaHome);
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isEqualTo(expectedStatus);
    return output;
  }

  private static void script(Path file, String body) throws IOException {
    Files.writeString(file, "#!/bin/sh\n" + body + "\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }
}
