package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.features.CollectionSize;
import java.util.Collections;
import java.util.function.Consumer;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/** Runs Guava testlib's JUnit 3 suites. */
final class GuavaSuites {
  /** For further runs of a navigable suite, each of which has tens of thousands of cases. */
  static final CollectionSize REPEAT_SIZES =
      Integer.getInteger("txsync.test.effort", 1) > 1 ? CollectionSize.ANY : CollectionSize.SEVERAL;

  private GuavaSuites() {}

  /** Runs the cases as one test, since reporting thousands takes far longer than running them. */
  static void assertPasses(TestSuite suite, Consumer<Runnable> context) {
    TestResult result = new TestResult();
    run(suite, result, context);
    assertThat(Collections.list(result.errors())).map(TestFailure::trace).isEmpty();
    assertThat(Collections.list(result.failures())).map(TestFailure::trace).isEmpty();
    assertThat(result.runCount()).isPositive().isEqualTo(suite.countTestCases());
  }

  private static void run(
      junit.framework.Test test, TestResult result, Consumer<Runnable> context) {
    if (test instanceof TestSuite suite) {
      Collections.list(suite.tests()).forEach(child -> run(child, result, context));
    } else {
      context.accept(() -> test.run(result));
    }
  }
}
