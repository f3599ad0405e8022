package io.txsync.bench.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.StmEngine;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the STM's and the collections' tests on each engine but the default, which their own modules
 * cover. An engine serves a whole process, so each gets a JVM.
 *
 * <p>The largest suites and loads are sampled, unless {@code -Dtxsync.test.effort} is above 1.
 * {@code -Dtxsync.test.engines=tl2,phtm} narrows the run.
 */
@Tag("every-engine")
final class EveryEngineTest {
  private static final boolean THOROUGH = Integer.getInteger("txsync.test.effort", 1) > 1;

  static Stream<String> engines() {
    String chosen = System.getProperty("txsync.test.engines");
    String byDefault = StmEngine.current().name();
    return chosen != null
        ? Stream.of(chosen.split(",", -1))
        : StmEngine.names().stream().filter(name -> !name.equals(byDefault));
  }

  @ParameterizedTest
  @MethodSource("engines")
  void engineKeepsTheContract(String engine, @TempDir Path folder) throws Exception {
    assertThat(StmEngine.names()).contains(engine); // or the suite would hang until its limit
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(command(engine))
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    boolean ended;
    try {
      ended = process.waitFor(THOROUGH ? 60 : 6, TimeUnit.MINUTES);
    } finally {
      process.destroyForcibly();
    }
    String report = Files.readString(output).strip();
    assertThat(ended).withFailMessage("%s hangs:%n%s", engine, report).isTrue();
    assertThat(process.exitValue()).withFailMessage("%s fails:%n%s", engine, report).isZero();
    System.out.println(report);
  }

  private static List<String> command(String engine) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-ea", "-XX:+UseSerialGC", "-Dtxsync.engine=" + engine));
    command.add("-Xss256k"); // the tests that fill the stack take time in proportion
    if (!THOROUGH) {
      command.addAll(List.of("-XX:TieredStopAtLevel=1", "-Dtxsync.test.brief=true"));
    }
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith("txsync.test."))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), ContractRun.class.getName()));
    return command;
  }
}
