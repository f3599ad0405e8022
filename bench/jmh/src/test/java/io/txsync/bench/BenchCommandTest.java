package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class BenchCommandTest {
  private static final String HEADER = "name,ratio,low,high,target,verdict";

  /** Its target is 1. */
  private static final String ROW = "fifo/counter/plain/2";

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final List<Boolean> oursWentFirst = new ArrayList<>();
  private double ratio = 1;

  @TempDir Path folder;

  @Test
  void listShowsOnlyTheNamesThatMatch() {
    assertThat(run("--list", "fifo/counter")).isZero();
    assertThat(out.toString().lines())
        .containsExactly("fifo/counter/plain/2", "fifo/counter/plain/8");
  }

  @Test
  void patternThatMatchesNothingIsAnError() {
    assertThat(run("nothing")).isEqualTo(2);
    assertThat(err.toString()).startsWith("No benchmark matches 'nothing'");
  }

  @Test
  void malformedPatternAndCountsAreErrors() {
    assertThat(run("(")).isEqualTo(2);
    assertThat(run("--forks", "0")).isEqualTo(2);
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void checkFailsOnAMissedTargetAlone() {
    assertThat(run(ROW, "--check")).isZero();
    ratio = 0.5;
    assertThat(run(ROW, "--check")).isEqualTo(1);
    assertThat(run(ROW)).isZero();
    assertThat(run(ROW, "--check", "--forks", "2")).as("undecided").isZero();
    assertThat(run("map/hash/jctools/1", "--check")).as("no target").isZero();
  }

  @Test
  void forksFixesTheNumberOfPairsAndTheSidesTakeTurnsAtGoingFirst() {
    run(ROW, "--forks", "3");
    assertThat(oursWentFirst).containsExactly(true, false, true);
  }

  @Test
  void partialRunUpdatesOnlyItsRowsOfTheCsvFile() throws IOException {
    Path csv = folder.resolve("results.csv");
    ratio = 1.0 / 3;
    run("fifo/counter|control/map", "--csv", csv.toString());
    ratio = 120;
    run(ROW + "|map/hash/jctools/1", "--csv", csv.toString(), "--forks", "1");
    assertThat(Files.readAllLines(csv))
        .containsExactly(
            HEADER,
            "control/map/2,0.3333,0.3333,0.3333,0.93-1.07,missed",
            "fifo/counter/plain/2,120,0,Infinity,1.0,undecided",
            "fifo/counter/plain/8,0.3333,0.3333,0.3333,1.0,missed",
            "map/hash/jctools/1,120,0,Infinity,,");
  }

  @Test
  void fileThatHoldsSomethingElseIsRefusedAndLeftAlone() throws IOException {
    for (String text : List.of("notes", HEADER + "\na,1", HEADER + "\na,x,1,1,,")) {
      Path csv = Files.writeString(folder.resolve("other.csv"), text);
      assertThat(run(ROW, "--csv", csv.toString())).isEqualTo(2);
      assertThat(csv).hasContent(text);
    }
    assertThat(oursWentFirst).isEmpty();
  }

  @Test
  void outputThatCannotBeWrittenIsRefusedBeforeAnythingRuns() {
    assertThat(run("--plot", folder.resolve("missing/a.png").toString())).isEqualTo(2);
    assertThat(run("--csv", folder.toString())).isEqualTo(2);
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void chartGrowsWithItsRows() throws IOException {
    Path one = folder.resolve("one.png");
    Path two = folder.resolve("two.png");
    run(ROW, "--plot", one.toString(), "--forks", "1");
    run("fifo/counter", "--plot", two.toString());
    assertThat(ImageIO.read(two.toFile()).getHeight())
        .isGreaterThan(ImageIO.read(one.toFile()).getHeight());
  }

  @Test
  void renderShowsMeasuredRowsAndRemovesWhatTheCsvFileLacks() throws IOException {
    Path csv =
        Files.writeString(
            folder.resolve("a.csv"), HEADER + "\n" + ROW + ",0.5,0.4,0.6,1.0,missed\n");
    Path stale = Files.createFile(folder.resolve("old.png"));
    Path page =
        Files.writeString(
            folder.resolve("a.md"),
            """
        <!-- bench ^fifo/ new.png --><!-- end -->
        Prose.
        <!-- bench ^lock/ old.png -->
        9.99
        <!-- end -->
        """);
    assertThat(run("--csv", csv.toString(), "--render", page.toString())).isZero();
    assertThat(page)
        .hasContent(
            """
        <!-- bench ^fifo/ new.png -->

        | row | against | ratio | 95% interval | target | verdict |
        | --- | --- | --- | --- | --- | --- |
        | `fifo/counter/plain/2` | ReentrantLock(true) | 0.50 | 0.40-0.60 | 1.0 | **missed** |

        ![The same ratios and intervals](new.png)

        <!-- end -->
        Prose.
        <!-- bench ^lock/ old.png -->

        No row of `^lock/` has been measured.

        <!-- end -->
        """);
    assertThat(folder.resolve("new.png")).isNotEmptyFile();
    assertThat(stale).doesNotExist();
    assertThat(oursWentFirst).isEmpty();
  }

  @Test
  void renderWithoutResultsIsAnError() throws IOException {
    String page =
        Files.writeString(folder.resolve("a.md"), "<!-- bench a --><!-- end -->").toString();
    assertThat(run("--render", page)).isEqualTo(2);
    assertThat(run("--render", page, "--csv", folder.resolve("no.csv").toString())).isEqualTo(2);
  }

  private int run(String... args) {
    Harness madeUp =
        (comparison, oursFirst) -> {
          oursWentFirst.add(oursFirst);
          return Outcomes.pair(ratio);
        };
    return new CommandLine(new BenchCommand((millis, jvmOptions) -> madeUp))
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(args);
  }
}
