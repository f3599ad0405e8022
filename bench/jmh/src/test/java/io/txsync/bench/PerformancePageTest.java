package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PerformancePageTest {
  private static final Path PAGE = Path.of("../../docs/performance.md");
  private static final ResultsFile CSV = new ResultsFile(Path.of("../../docs/performance.csv"));

  @Test
  void pageIsWhatTheCsvFileRendersTo() throws IOException {
    assertThat(PAGE).as("run bench --render").hasContent(new Page(PAGE, CSV.read()).render());
  }

  @Test
  void everyResultIsOfACurrentRowAndItsTarget() throws IOException {
    assertThat(CSV.path()).isNotEmptyFile();
    assertThat(Catalog.all().stream().map(row -> row.name() + " " + row.target().label()))
        .containsAll(
            CSV.read().values().stream()
                .map(row -> row.name() + " " + row.target().label())
                .toList());
  }

  @Test
  void everyRowHasExactlyOnePlaceOnThePage() throws IOException {
    Map<String, Result> all = new HashMap<>();
    Catalog.all()
        .forEach(row -> all.put(row.name(), new Outcome(row, List.of(Outcomes.pair(1))).result()));
    String text = new Page(PAGE, all).render();
    all.keySet().forEach(name -> assertThat(text).containsOnlyOnce("| `" + name + "` |"));
  }
}
