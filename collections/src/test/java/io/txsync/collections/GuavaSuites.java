package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.features.CollectionSize;
import io.txsync.testing.Load;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import junit.framework.Test;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/** Runs Guava testlib's JUnit 3 suites. */
final class GuavaSuites {
  /** For further runs of a navigable suite, each of which has tens of thousands of cases. */
  static final CollectionSize REPEAT_SIZES =
      Integer.getInteger("txsync.test.effort", 1) > 1 ? CollectionSize.ANY : CollectionSize.SEVERAL;

  /** For the first run of a navigable suite. */
  static final CollectionSize FIRST_SIZES =
      Load.IS_BRIEF ? CollectionSize.SEVERAL : CollectionSize.ANY;

  private static final int SAMPLE = 2_000;

  private GuavaSuites() {}

  /**
   * Runs the cases as one test, since reporting thousands takes far longer than running them. A
   * brief run takes a sample of a large suite, always the same.
   */
  static void assertPasses(TestSuite suite, Consumer<Runnable> context) {
    List<Test> cases = new ArrayList<>();
    collect(suite, cases);
    if (Load.IS_BRIEF && cases.size() > SAMPLE) {
      Collections.shuffle(cases, new Random(1));
      cases = cases.subList(0, SAMPLE);
    }
    assertThat(cases).isNotEmpty();
    assertThat(cases.stream().flatMap(test -> failuresOf(test, context)))
        .map(TestFailure::trace)
        .isEmpty();
  }

  /** Only the last run counts, since JUnit 3 records an attempt's abort as an error. */
  private static Stream<TestFailure> failuresOf(Test test, Consumer<Runnable> context) {
    AtomicReference<TestResult> lastRun = new AtomicReference<>();
    context.accept(
        () -> {
          lastRun.set(new TestResult());
          test.run(lastRun.get());
        });
    TestResult result = lastRun.get();
    assertThat(result.runCount()).isOne();
    return Stream.concat(
        Collections.list(result.errors()).stream(), Collections.list(result.failures()).stream());
  }

  private static void collect(Test test, List<Test> cases) {
    if (test instanceof TestSuite suite) {
      Collections.list(suite.tests()).forEach(child -> collect(child, cases));
    } else {
      cases.add(test);
    }
  }
}
