package io.txsync.checks.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.fail;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Shows on a small suite each way in which a run of the release's tests can fail. */
final class ReleaseTestRunTest {
  private static final String SUITE = Suite.class.getName();
  private static final String BROKEN = SUITE + "#broken reaches into internals";

  interface Contract {
    @Test
    default void inherited() {}
  }

  static final class Suite implements Contract {
    @Test
    void sound() {}

    @Test
    void broken() {
      fail("a method is gone");
    }
  }

  @Test
  void failingTestFailsTheRun() {
    assertThat(problems(2, "")).containsExactly("a test of the release fails");
  }

  @Test
  void excludedMethodIsLeftOutAndTheOthersRun() {
    assertThat(problems(2, "", BROKEN)).isEmpty();
  }

  @Test
  void inheritedMethodIsExcludedUnderTheTypeThatDeclaresIt() {
    assertThat(problems(2, "", BROKEN, Contract.class.getName() + "#inherited a reason"))
        .containsExactly("at least 2 tests must pass");
  }

  @Test
  void runWithTooFewTestsFails() {
    assertThat(problems(1, "", SUITE + " a reason")).containsExactly("at least 1 tests must pass");
  }

  @Test
  void staleExclusionFailsEvenAFilteredRun() {
    assertThat(problems(1, "#sound", BROKEN, SUITE + "#gone a reason", "Gone a reason"))
        .containsExactly(
            "no test matches the exclusion " + SUITE + "#gone",
            "no test matches the exclusion Gone");
  }

  @Test
  void exclusionNeedsAReasonAndStandsOnce() {
    assertThatIllegalArgumentException().isThrownBy(() -> exclusions(SUITE));
    assertThatIllegalArgumentException().isThrownBy(() -> exclusions(BROKEN, BROKEN));
  }

  @Test
  void classThatCannotLoadFailsTheRun() {
    Exclusions none = exclusions();
    TestExecutionSummary summary = ReleaseTestRun.run(List.of("Gone"), none, Pattern.compile(""));
    assertThat(ReleaseTestRun.problems(summary, none, 0))
        .containsExactly("a test of the release fails");
  }

  private static List<String> problems(long fewest, String filter, String... entries) {
    Exclusions exclusions = exclusions(entries);
    return ReleaseTestRun.problems(
        ReleaseTestRun.run(List.of(SUITE), exclusions, Pattern.compile(filter)),
        exclusions,
        fewest);
  }

  private static Exclusions exclusions(String... entries) {
    String list = "[other]\nOther a reason\n[sample]\n# a comment\n" + String.join("\n", entries);
    return new Exclusions(list.lines().toList(), "sample");
  }
}
