package io.txsync.checks.release;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.support.descriptor.MethodSource;

/**
 * The tests of one module that are left out of a run. Remembers which entries have matched a test.
 * The format is described in {@code .ci/release-test-exclusions.txt}.
 */
final class Exclusions {
  private final Set<String> entries = new LinkedHashSet<>();
  private final Set<String> seen = new HashSet<>();

  Exclusions(List<String> lines, String module) {
    boolean inModule = false;
    for (String line : lines) {
      if (line.startsWith("[")) {
        inModule = line.equals("[" + module + "]");
      } else if (inModule && !line.isBlank() && !line.startsWith("#")) {
        add(line);
      }
    }
  }

  private void add(String line) {
    String[] nameAndReason = line.strip().split(" +", 2);
    if (nameAndReason.length < 2) {
      throw new IllegalArgumentException("an exclusion gives no reason: " + line);
    }
    if (!entries.add(nameAndReason[0])) {
      throw new IllegalArgumentException("an exclusion is repeated: " + line);
    }
  }

  /** Goes by the name alone, as an excluded class may no longer load. */
  boolean excludesClass(String className) {
    return matches(className);
  }

  boolean excludes(TestDescriptor test) {
    if (!(test.getSource().orElse(null) instanceof MethodSource source)) {
      return false;
    }
    String method = "#" + source.getMethodName();
    return matches(source.getClassName())
        || matches(source.getClassName() + method)
        || matches(source.getJavaMethod().getDeclaringClass().getName() + method);
  }

  private boolean matches(String name) {
    seen.add(name);
    return entries.contains(name);
  }

  /** The entries that have matched nothing so far. */
  List<String> stale() {
    return entries.stream().filter(entry -> !seen.contains(entry)).toList();
  }
}
