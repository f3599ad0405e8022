package io.txsync.agent.sites;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.internal.Threads;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Drives sites whose sections take ten times as long one way as the other. */
class SiteControlTest {
  private static final MethodHandle BUSY =
      MethodHandles.dropArguments(MethodHandles.constant(boolean.class, true), 0, Object.class);
  private static final AgentThread TIMER = new AgentThread("timer");

  private static final long FAST_NANOS = 500;
  private static final long SLOW_NANOS = 5_000;

  private final Report report = new Report(true);

  @BeforeAll
  static void startTimer() {
    TIMER.start();
  }

  @Test
  void siteThatIsNeverBusyNeverScouts() throws Throwable {
    SiteControl site = new SiteControl(report, "site", TIMER);
    for (int i = 0; i < 10_000; i++) {
      assertThat(site.admits(Handles.NEVER, this)).isFalse();
    }
    assertThat(report.verdictOf("site").hasWaited()).isFalse();
  }

  @Test
  void eachSiteComesToItsOwnVerdictAndChangesItWithTheWorkload() throws Throwable {
    SiteControl one = new SiteControl(report, "one", TIMER);
    SiteControl other = new SiteControl(report, "other", TIMER);
    runUntilVerdict(one, "one", false);
    runUntilVerdict(other, "other", true);
    assertThat(report.verdictOf("one").scouts()).isFalse();
    runUntilVerdict(one, "one", true); // so its rests end
    runUntilVerdict(other, "other", false);
    assertThat(report.verdictOf("one").scouts()).isTrue();
  }

  private void runUntilVerdict(SiteControl site, String label, boolean pays) throws Throwable {
    Verdict verdict = report.verdictOf(label);
    while (Double.isNaN(verdict.gain()) || verdict.scouts() != pays) {
      Threads.spinFor(site.admits(BUSY, this) == pays ? FAST_NANOS : SLOW_NANOS);
    }
  }
}
