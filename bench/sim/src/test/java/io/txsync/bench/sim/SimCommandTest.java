package io.txsync.bench.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class SimCommandTest {
  private static final String SMALL = "sim --workload deque --operations 40";
  private static final String ONE_RUN = SMALL + " --sync ticket --cores 2";

  @TempDir Path folder;

  @Test
  void csvHasAHeaderAndARowForEachCombination() {
    List<String> lines =
        Outcome.of(SMALL + " --sync tatas,norec --cores 1,3 --format csv")
            .success()
            .lines()
            .toList();
    assertThat(lines.get(0))
        .startsWith("workload,sync,simulated_machine,cores,seed,ops,cycles,ops_per_kcycle,commits")
        .contains("conflict_aborts", "capacity_aborts", "memory_misses");
    assertThat(lines.stream().skip(1).map(line -> String.join(",", cells(line).subList(0, 6))))
        .containsExactly(
            "deque,tatas,broadwell,1,1,40",
            "deque,tatas,broadwell,3,1,40",
            "deque,norec,broadwell,1,1,40",
            "deque,norec,broadwell,3,1,40");
    assertThat(lines).allSatisfy(line -> assertThat(cells(line)).hasSameSizeAs(Rows.header()));
    List<String> row = cells(lines.get(1));
    assertThat(Double.parseDouble(row.get(7)))
        .isCloseTo(40_000.0 / Long.parseLong(row.get(6)), withinPercentage(0.01));
  }

  @Test
  void oneSeedPrintsTheSameBytesAndAnotherDoesNot() {
    String command = ONE_RUN + " --format csv --seed 5,6";
    String output = Outcome.of(command).success();
    assertThat(Outcome.of(command).success()).isEqualTo(output);
    assertThat(output.lines().skip(1).map(line -> cells(line).get(6))).doesNotHaveDuplicates();
  }

  @Test
  void theDefaultIsATableWhoseColumnsLineUp() {
    List<String> lines = Outcome.of(SMALL + " --cores 2").success().lines().toList();
    assertThat(lines).hasSize(4).allSatisfy(line -> assertThat(line).hasSameSizeAs(lines.get(0)));
    assertThat(lines.get(0)).contains("simulated", "ops_per");
    assertThat(lines.get(3)).matches("deque +ticket-aahtm +broadwell +2 +1 +40 .*");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tatas-aahtm", "tatas-pri-aahtm", "ticket-aahtm"})
  void waitersOfThePapersLocksScoutOnSixteenCores(String sync) {
    String command = "sim --workload array-large --cores 16 --format csv --sync " + sync;
    List<String> row = cells(Outcome.of(command).success().lines().toList().get(1));

    assertThat(Long.parseLong(row.get(Rows.header().indexOf("scouts"))))
        .isGreaterThan(Long.parseLong(row.get(Rows.header().indexOf("ops"))) / 2);
  }

  @Test
  void aDearerTransferSlowsTheRun() {
    assertThat(cycles(ONE_RUN + " --cost transfer=2000")).isGreaterThan(cycles(ONE_RUN));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--cores 1,2", "--cores 2,2"})
  void plotDrawsAPng(String sweep) throws IOException {
    Path file = folder.resolve("my plot.png");
    Outcome.of(SMALL + " --sync ticket " + sweep + " --plot", file).success();
    assertThat(Files.readAllBytes(file)).startsWith(0x89, 'P', 'N', 'G');
    assertThat(ImageIO.read(file.toFile()).getWidth()).isGreaterThan(100);
  }

  @Test
  void traceIsJsonAndDoesNotChangeTheResult() throws IOException {
    String command = SMALL + " --sync htm-2 --cores 4";
    Path file = folder.resolve("trace.json");
    assertThat(Outcome.of(command + " --trace", file).success())
        .isEqualTo(Outcome.of(command).success());
    String trace = Files.readString(file);
    assertThat(trace)
        .contains("\"traceEvents\"", "\"ph\":\"X\"", "simulated hardware")
        .doesNotContain("\"dur\":-");
    assertThat(reduce(trace)).isEqualTo("v");
    assertThat(reduce(trace.replace("\n]", ",]"))).isNotEqualTo("v");
  }

  @Test
  void listNamesWorkloadsSyncsAndMachines() {
    assertThat(Outcome.of("sim --list").success())
        .contains("labyrinth", "tatas-pri-aahtm", "t5440");
  }

  @ParameterizedTest
  @CsvSource({"--workload, array-large", "--sync, ticket-aahtm", "--machine, broadwell"})
  void aBadNameListsTheGoodOnes(String option, String good) {
    assertThat(Outcome.of("sim", option, "nonesuch").complaint()).contains("'nonesuch'", good);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --cores 0                      | from 1 to 256
          --cores 2,257                  | not 257
          --cores many                   | --cores
          --cores ,                      | nothing to run
          --seed 1.5                     | --seed
          --operations 0                 | must be positive
          --cost transfer=0              | at least 1 cycle
          --cost warp=1                  | TRANSFER
          --format xml                   | CSV
          --sync htm-0                   | unknown sync
          --sync spin-barrier            | the solver
          --workload solver --sync tatas | spin-barrier
          --sync phtm --no-htm           | --no-htm
          """)
  void nonsenseIsRefusedBeforeAnythingRuns(String options, String reason) {
    assertThat(Outcome.of("sim " + options).complaint()).contains(reason);
  }

  @Test
  void filesThatCannotBeWrittenAreRefusedBeforeAnythingRuns() {
    Path absent = folder.resolve("absent/out.png");
    assertThat(Outcome.of(ONE_RUN + " --plot", absent).complaint()).contains(absent.toString());
    assertThat(Outcome.of(ONE_RUN + " --trace", folder).complaint()).contains("must be a file");
    assertThat(Outcome.of(ONE_RUN + " --plot", folder.resolve("a.svg")).complaint())
        .contains(".png");
    assertThat(Outcome.of(SMALL + " --trace", folder.resolve("a.json")).complaint())
        .contains("takes one run");
    assertThat(folder).isEmptyDirectory();
  }

  private static long cycles(String command) {
    return Long.parseLong(
        cells(Outcome.of(command + " --format csv").success().lines().toList().get(1)).get(6));
  }

  private static List<String> cells(String line) {
    return List.of(line.split(",", -1));
  }

  /** Applies JSON's grammar backwards: s is a string, p some members, and v a value or several. */
  private static String reduce(String json) {
    String text =
        json.replaceAll("\"[^\"\\\\\\n]*\"", "s")
            .replaceAll("-?\\d+(\\.\\d+)?", "v")
            .replace("\n", "");
    for (String last = ""; !text.equals(last); ) {
      last = text;
      text =
          text.replaceAll("s:[sv]", "p")
              .replace("p,p", "p")
              .replace("v,v", "v")
              .replace("{p}", "v")
              .replace("[v]", "v");
    }
    return text;
  }
}
