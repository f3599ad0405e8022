package io.txsync.checks.release;

import static org.junit.platform.engine.FilterResult.includedIf;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs the compiled tests of one module of the release, for {@code .ci/check-release-tests}. */
final class ReleaseTestRun {
  private static final int STACK_FRAMES = 12;

  private ReleaseTestRun() {}

  /**
   * Takes the module's name, the folder of its test classes, the list of exclusions, the fewest
   * tests that must pass, and a regular expression to find in {@code Class#method}.
   */
  public static void main(String[] args) throws IOException {
    PrintWriter out = new PrintWriter(System.out, true, Charset.defaultCharset());
    Exclusions exclusions = new Exclusions(Files.readAllLines(Path.of(args[2])), args[0]);
    TestExecutionSummary summary =
        run(testClasses(Path.of(args[1])), exclusions, Pattern.compile(args[4]));
    summary.printFailuresTo(out, STACK_FRAMES);
    out.printf(
        "%s: %d passed, %d failed, %d skipped, in %d s%n",
        args[0],
        summary.getTestsSucceededCount(),
        summary.getTotalFailureCount(),
        summary.getTestsSkippedCount() + summary.getTestsAbortedCount(),
        (summary.getTimeFinished() - summary.getTimeStarted()) / 1000);
    List<String> problems = problems(summary, exclusions, Long.parseLong(args[3]));
    problems.forEach(problem -> out.println(args[0] + ": " + problem));
    System.exit(problems.isEmpty() ? 0 : 1);
  }

  /** Lists the files, because JUnit's own scan silently passes over a class that cannot load. */
  private static List<String> testClasses(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .map(file -> folder.relativize(file).toString().replace(File.separatorChar, '.'))
          .filter(name -> name.matches("[^$]*(Test|IT)\\.class"))
          .map(name -> name.substring(0, name.lastIndexOf('.')))
          .sorted()
          .toList();
    }
  }

  static TestExecutionSummary run(List<String> classes, Exclusions exclusions, Pattern filter) {
    PostDiscoveryFilter chosen =
        test -> includedIf(!exclusions.excludes(test) && matches(filter, test));
    LauncherDiscoveryRequest request =
        LauncherDiscoveryRequestBuilder.request()
            .selectors(
                classes.stream()
                    .filter(name -> !exclusions.excludesClass(name))
                    .map(DiscoverySelectors::selectClass)
                    .toList())
            .filters(chosen)
            .configurationParameter("junit.jupiter.execution.timeout.default", "90 s")
            .configurationParameter(
                "junit.jupiter.execution.timeout.thread.mode.default", "SEPARATE_THREAD")
            .build();
    SummaryGeneratingListener listener = new SummaryGeneratingListener();
    LauncherFactory.create().execute(request, listener);
    return listener.getSummary();
  }

  private static boolean matches(Pattern filter, TestDescriptor test) {
    return !(test.getSource().orElse(null) instanceof MethodSource source)
        || filter.matcher(source.getClassName() + "#" + source.getMethodName()).find();
  }

  static List<String> problems(TestExecutionSummary summary, Exclusions exclusions, long fewest) {
    List<String> problems = new ArrayList<>();
    if (summary.getTotalFailureCount() > 0) {
      problems.add("a test of the release fails");
    }
    if (summary.getTestsSucceededCount() < fewest) {
      problems.add("at least " + fewest + " tests must pass");
    }
    exclusions.stale().forEach(entry -> problems.add("no test matches the exclusion " + entry));
    return problems;
  }
}
