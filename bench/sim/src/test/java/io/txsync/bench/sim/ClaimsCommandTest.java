package io.txsync.bench.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.bench.papers.Syncs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClaimsCommandTest {
  @TempDir Path folder;

  @Test
  void listGivesEachClaimWithItsRuleAndRunsNothing() {
    Outcome outcome = Outcome.of("claims --list --plots", folder.resolve("plots"));
    for (Claim claim : Claim.all()) {
      assertThat(outcome.success()).contains(claim.name(), claim.paperSays(), claim.rule());
    }
    assertThat(outcome.err()).isEmpty();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void everyClaimHasItsOwnNameAndRunsThatExist() {
    assertThat(Claim.all()).extracting(Claim::name).doesNotHaveDuplicates();
    for (Claim claim : Claim.all()) {
      assertThat(claim.points())
          .isNotEmpty()
          .allMatch(point -> Syncs.exists(point.sync()))
          .allSatisfy(point -> assertThat(point.simulation()).isNotNull());
    }
  }

  @Test
  void aPatternSelectsInAnyCase() {
    assertThat(Outcome.of("claims --list LEMMING").success())
        .contains("slides/lemming")
        .doesNotContain("slides/lazy");
  }

  @Test
  void aPatternThatMatchesNothingListsTheClaims() {
    assertThat(Outcome.of("claims nonesuch").complaint()).contains("'nonesuch'", "slides/lemming");
  }

  @Test
  void aMalformedPatternIsRefused() {
    assertThat(Outcome.of("claims (").complaint()).contains("PATTERN");
  }

  @Test
  void aFileInThePlaceOfThePlotsIsRefusedBeforeAnythingRuns() throws IOException {
    Path file = Files.createFile(folder.resolve("taken"));
    assertThat(Outcome.of("claims slides/lazy --plots", file).complaint())
        .contains(file.toString());
  }

  @Test
  void aClaimShowsProgressBothFiguresAVerdictAndAPlot() {
    Outcome outcome = Outcome.of("claims slides/lazy --plots", folder);
    assertThat(outcome.success())
        .containsPattern("^slides/lazy: (reproduced|differs)")
        .contains("  paper  ", "  rule   ", "  ours   ", "(simulated)", " of 1 reproduced");
    assertThat(outcome.err()).startsWith("[1/");
    assertThat(folder.resolve("slides-lazy.png")).isNotEmptyFile();
  }
}
