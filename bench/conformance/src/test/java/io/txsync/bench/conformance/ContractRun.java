package io.txsync.bench.conformance;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectPackage;

import io.txsync.stm.StmEngine;
import io.txsync.testing.DefaultEngineOnly;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.ClassNameFilter;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs the contract on the engine of this process, and exits with 0 if that keeps it. */
final class ContractRun {
  /** Somewhat fewer than any engine passes, so that a suite which goes missing is noticed. */
  private static final int FEWEST_TESTS = 950;

  private static final int STACK_FRAMES = 12;

  private ContractRun() {}

  public static void main(String[] args) {
    PrintWriter out = new PrintWriter(System.out, true, Charset.defaultCharset());
    SummaryGeneratingListener listener = new SummaryGeneratingListener();
    LauncherFactory.create().execute(contract(), listener, new FailureNames());
    TestExecutionSummary summary = listener.getSummary();
    summary.printFailuresTo(out, STACK_FRAMES);
    long passed = summary.getTestsSucceededCount();
    out.printf(
        "%s: %d passed (at least %d must), %d failed, %d skipped, in %d s%n",
        StmEngine.current().name(),
        passed,
        FEWEST_TESTS,
        summary.getTotalFailureCount(),
        summary.getTestsSkippedCount() + summary.getTestsAbortedCount(),
        (summary.getTimeFinished() - summary.getTimeStarted()) / 1000);
    System.exit(summary.getTotalFailureCount() == 0 && passed >= FEWEST_TESTS ? 0 : 1);
  }

  /** Leaves out the sub-packages, whose tests choose their own engines. */
  private static LauncherDiscoveryRequest contract() {
    return LauncherDiscoveryRequestBuilder.request()
        .selectors(
            selectPackage("io.txsync.stm"),
            selectPackage("io.txsync.collections"),
            selectClass("io.txsync.locks.ElisionTest"))
        .filters(
            ClassNameFilter.includeClassNamePatterns("io\\.txsync\\.\\w+\\.\\w+Test"),
            TagFilter.excludeTags(DefaultEngineOnly.TAG))
        .configurationParameter("junit.jupiter.execution.timeout.default", "5 m")
        .configurationParameter(
            "junit.jupiter.execution.timeout.thread.mode.default", "SEPARATE_THREAD")
        .build();
  }

  /** Names each failure at once, since a broken engine may hang before the summary. */
  private static final class FailureNames implements TestExecutionListener {
    @Override
    public void executionFinished(TestIdentifier test, TestExecutionResult result) {
      if (result.getStatus() == TestExecutionResult.Status.FAILED) {
        System.out.println("FAILED " + test.getUniqueId());
      }
    }
  }
}
