package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Catalog;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the report that the agent writes at exit. */
final class AgentReport {
  private static final Pattern WHOLE_SCOUTS = Pattern.compile(" +(\\d+) +reached the unlock");

  private AgentReport() {}

  /** Counts the scouts of the plain sections that ran all the way to their {@code unlock()}. */
  static long wholeScouts(String report) {
    long scouts = 0;
    boolean inPlainSite = false;
    for (String line : report.lines().toList()) {
      Matcher ending = WHOLE_SCOUTS.matcher(line);
      if (!line.startsWith(" ")) {
        inPlainSite = line.startsWith(Catalog.PLAIN_SITES);
      } else if (inPlainSite && ending.matches()) {
        scouts += Long.parseLong(ending.group(1));
      }
    }
    return scouts;
  }
}
