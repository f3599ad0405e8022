package io.txsync.agent.startup;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The agent's comma-separated options.
 *
 * @param includes prefixes of class names; if there are none, every class is included
 * @param reportFile where the report goes; null for standard error
 */
record Options(
    boolean jdkLocks,
    boolean monitors,
    List<String> includes,
    List<String> excludes,
    boolean report,
    @Nullable Path reportFile) {

  private static final String KNOWN =
      "the options, separated by commas, are jdk-locks, monitors, include=PREFIX[:PREFIX...],"
          + " exclude=PREFIX[:PREFIX...] and report[=FILE]";

  static Options parse(String text) {
    boolean jdkLocks = false;
    boolean monitors = false;
    boolean report = false;
    Path reportFile = null;
    List<String> includes = new ArrayList<>();
    List<String> excludes = new ArrayList<>();
    for (String item : text.split(",", -1)) {
      String option = item.strip();
      if (option.equals("jdk-locks")) {
        jdkLocks = true;
      } else if (option.equals("monitors")) {
        monitors = true;
      } else if (option.equals("report")) {
        report = true;
      } else if (option.startsWith("report=")) {
        report = true;
        reportFile = Path.of(valueOf(option));
      } else if (option.startsWith("include=")) {
        addPrefixes(option, includes);
      } else if (option.startsWith("exclude=")) {
        addPrefixes(option, excludes);
      } else if (!option.isEmpty()) {
        throw new IllegalArgumentException("unknown option '" + option + "'; " + KNOWN);
      }
    }
    return new Options(
        jdkLocks, monitors, List.copyOf(includes), List.copyOf(excludes), report, reportFile);
  }

  /** Whether the calls in the class of this binary name are to be rewritten. */
  boolean covers(String className) {
    return (includes.isEmpty() || startsWithAny(className, includes))
        && !startsWithAny(className, excludes);
  }

  private static boolean startsWithAny(String name, List<String> prefixes) {
    for (String prefix : prefixes) {
      if (name.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  private static String valueOf(String option) {
    String value = option.substring(option.indexOf('=') + 1);
    if (value.isEmpty()) {
      throw new IllegalArgumentException("option '" + option + "' needs a value; " + KNOWN);
    }
    return value;
  }

  private static void addPrefixes(String option, List<String> prefixes) {
    for (String pattern : valueOf(option).split(":", -1)) {
      String prefix = pattern.replace('/', '.');
      while (prefix.endsWith("*")) {
        prefix = prefix.substring(0, prefix.length() - 1); // every prefix implies that
      }
      if (pattern.isEmpty() || prefix.contains("*")) {
        throw new IllegalArgumentException(
            "'" + pattern + "' in option '" + option + "' is not the start of a class name");
      }
      prefixes.add(prefix);
    }
  }
}
