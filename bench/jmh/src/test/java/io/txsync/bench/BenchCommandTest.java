package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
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
    Measurement any = Catalog.all().get(0).ours();
    List<Double> ours = List.of(4.0, 9.0, 3.0);
    List<Double> peer = List.of(2.0, 1.0, 3.0);

    assertThat(Report.row(new Comparison("a", any, "Peer", any, 2.0), ours, peer).split(" +"))
        .containsExactly("a", "Peer", "2.000", "4.000", "2.00x", "1.00-9.00", "2.00", "met");
    assertThat(Report.row(new Comparison("a", any, "Peer", any, 2.1), ours, peer))
        .endsWith("2.10 MISSED");
  }

  private int run(String... args) {
    return new CommandLine(new BenchCommand())
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(args);
  }
}
