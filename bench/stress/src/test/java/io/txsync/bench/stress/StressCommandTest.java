package io.txsync.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.bench.stress.workloads.Catalog;
import io.txsync.stm.StmEngine;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StressCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @ParameterizedTest
  @CsvSource({
    "--minutes 0, --minutes must be above 0",
    "--minutes NaN, --minutes must be above 0",
    "--minutes 1e30, at most 10080",
    "--minutes soon, Invalid value for option '--minutes'",
    "--seed 1.5, Invalid value for option '--seed'",
    "--jcstress 101, --jcstress must be from 0 to 90",
    "--only (, --only is not a regular expression",
    "--only nothing --jcstress 0, matches nothing",
    "--hours 1, Unknown options"
  })
  void badArgumentGetsOneLine(String arguments, String message) {
    assertThat(run(arguments.split(" ", -1))).isEqualTo(2);
    assertThat(err.toString()).startsWith("txsync: ").contains(message).hasLineCount(1);
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void stageRunsInAChildJvm() {
    assertThat(run("--minutes=0.001", "--seed=7", "--only=^tl2/stm.bank")).isZero();
    assertThat(out.toString()).containsPattern("tl2 +ok +1 of 1 workloads").contains("seed 7");
  }

  @Test
  void everyEngineAndEveryPublicLockIsListed() throws IOException {
    assertThat(run("--list")).isZero();
    StmEngine.names().forEach(engine -> assertThat(out.toString()).contains(engine + "/stm.bank"));
    try (Stream<Path> files =
        Files.list(Path.of("../../primitives/src/main/java/io/txsync/locks"))) {
      for (Path file : files.toList()) {
        Matcher lock =
            Pattern.compile("public final class (\\w+(Lock|Mutex))\\b")
                .matcher(Files.readString(file));
        if (lock.find()) {
          assertThat(out.toString()).contains("norec/condition." + lock.group(1));
        }
      }
    }
  }

  @Test
  void repeatCommandSelectsTheSameWorkloadsInOneStage() {
    Pattern only = Pattern.compile("^tl2.*bank|TxDeque");
    Settings settings = new Settings(Duration.ofMinutes(9), 7, true, only, 20, Path.of(""));
    Stage stage = new Stage("tl2");
    String pattern = settings.within(stage);
    assertThat(stage.workloads(Pattern.compile(pattern)))
        .extracting(Catalog.Entry::name)
        .containsExactly("stm.bank", "collection.TxDeque");
    assertThat(new Stage("tl2-ord").workloads(Pattern.compile(pattern))).isEmpty();
    assertThat(settings.command(pattern, Duration.ofSeconds(90)))
        .isEqualTo("./txsync stress --minutes 1.51 --seed 7 --agent --only '" + pattern + "'");
  }

  @Test
  void onlyWholeScoutsOfPlainSectionsConfirmTheAgent() {
    String idle =
        "other.Class.run:1 lock(): 9 scouts\n           9  reached the unlock\n"
            + Catalog.PLAIN_SITES
            + ".toggle:2 lock(): 8 scouts\n           5  not compiled yet\n";
    assertThat(AgentReport.wholeScouts(idle)).isZero();
    assertThat(AgentReport.wholeScouts(idle + "           3  reached the unlock\n")).isEqualTo(3);
  }

  @Test
  void jcstressTestMayGoWithoutAVerdictOnlyIfTheTimeRanOut() {
    String log = ".......... [OK] io.txsync.stress.A\n";
    assertThat(failures(Workshop.Ending.OUT_OF_TIME, log)).isEmpty();
    assertThat(failures(Workshop.Ending.SUCCEEDED, log)).containsExactly("B");
    assertThat(failures(Workshop.Ending.FAILED, log)).containsExactly("A", "B");
    assertThat(failures(Workshop.Ending.OUT_OF_TIME, log + "[VM ERROR] io.txsync.stress.A"))
        .containsExactly("A");
  }

  private static List<String> failures(Workshop.Ending ending, String log) {
    return Jcstress.failures(List.of("A", "B"), new Workshop.Outcome(ending, log));
  }

  private int run(String... arguments) {
    return StressCommand.execute(new PrintWriter(out, true), new PrintWriter(err, true), arguments);
  }
}
