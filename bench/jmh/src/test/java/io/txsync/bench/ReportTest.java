package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ReportTest {
  @Test
  void rowGivesTheMedianRatioItsIntervalAndTheVerdict() {
    assertThat(Report.row(Outcomes.withRatios(3, 2, 9, 3, 3, 4)).split(" +"))
        .containsExactly("a", "Peer", "2.000", "6.000", "6", "3.00x", "2.00-9.00", "1.5", "met");
  }

  @Test
  void costsAreEachSidesMedians() {
    assertThat(Report.costs(List.of(Outcomes.withRatios(1, 2, 9))))
        .map(line -> line.replaceAll(" +", " "))
        .containsExactly(
            "microseconds cpu/op wait p50 p99 p99.9 p99.99 max",
            "a" + " 40.00".repeat(6),
            " Peer" + " 20.00".repeat(6));
  }
}
