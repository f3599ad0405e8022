package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

class CatalogTest {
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
  void namesNeedNoQuotingInCsv() {
    assertThat(Catalog.all()).allMatch(row -> row.name().matches("[a-z0-9/-]+"));
  }

  @Test
  void headlineSetNamesAtMostTwentyRealRows() {
    assertThat(Catalog.select(Pattern.compile("headline")))
        .extracting(Comparison::name)
        .containsExactlyInAnyOrderElementsOf(Catalog.HEADLINE_ROWS)
        .hasSizeLessThanOrEqualTo(20);
  }

  @Test
  void controlsHaveTheSameWorkOnBothSides() {
    assertThat(Catalog.select(Pattern.compile("^control/")))
        .hasSize(3)
        .allMatch(row -> row.ours().equals(row.peer()));
  }
}
