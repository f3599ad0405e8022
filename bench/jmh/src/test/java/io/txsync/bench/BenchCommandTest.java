package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import picocli.CommandLine;

class BenchCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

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
  void everyComparisonNamesARealBenchmarkAndItsParameters() throws Exception {
    assertThat(Catalog.all()).extracting(Comparison::name).doesNotHaveDuplicates();
    for (Measurement measurement :
        Catalog.all().stream().flatMap(each -> Stream.of(each.ours(), each.peer())).toList()) {
      Class<?> workload = measurement.workload();
      assertThat(workload.getMethods())
          .filteredOn(method -> method.isAnnotationPresent(Benchmark.class))
          .anyMatch(method -> method.getName().equals(measurement.method()));
      assertThat(
              Stream.of(workload.getFields())
                  .filter(field -> field.isAnnotationPresent(Param.class))
                  .map(field -> field.getName()))
          .containsExactlyInAnyOrderElementsOf(measurement.parameters().keySet());
    }
  }

  @Test
  void rowGivesTheRatioOfMediansItsRangeAndTheVerdict() {
    assertThat(Report.row(outcome(2.0)).split(" +"))
        .containsExactly("a", "Peer", "2.000", "4.000", "2.00x", "1.00-9.00", "2.00", "met");
    assertThat(Report.row(outcome(2.1))).endsWith("2.10 MISSED");
  }

  @Test
  void costsAreMediansAndASharedPeerStandsOnce() {
    assertThat(Report.costs(List.of(outcome(0), outcome(1))))
        .map(line -> line.replaceAll(" +", " "))
        .containsExactly(
            "microseconds cpu/op wait p50 p99 p99.9 p99.99 max",
            "Peer" + " 20.00".repeat(6),
            "a" + " 40.00".repeat(6));
  }

  @Test
  void chartGrowsWithItsRows(@TempDir Path folder) throws Exception {
    Path one = folder.resolve("one.png");
    Path two = folder.resolve("two.png");
    RatioChart.draw(List.of(outcome(0)), "title", one);
    RatioChart.draw(List.of(outcome(0), outcome(1)), "title", two);
    assertThat(ImageIO.read(two.toFile()).getHeight())
        .isGreaterThan(ImageIO.read(one.toFile()).getHeight());
  }

  @Test
  void plotThatCannotBeWrittenIsRefusedBeforeAnythingRuns(@TempDir Path folder) {
    assertThat(run("--plot", folder.resolve("missing/a.png").toString())).isEqualTo(2);
    assertThat(out.toString()).isEmpty();
  }

  private static Outcome outcome(double target) {
    Measurement any = Catalog.all().get(0).ours();
    return new Outcome(
        new Comparison("a", any, "Peer", any, target), scores(4, 9, 3), scores(2, 1, 3));
  }

  private static List<Score> scores(double... throughputs) {
    return DoubleStream.of(throughputs)
        .mapToObj(each -> new Score(each, Collections.nCopies(6, 10 * each)))
        .toList();
  }

  private int run(String... args) {
    return new CommandLine(new BenchCommand())
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(args);
  }
}
