package io.txsync.agent.it;

import java.lang.reflect.Field;
import java.util.Map;
import java.util.TreeMap;

/** The report of this JVM's agent, before the exit. Needs {@code java.lang} to be open. */
final class LiveReport {
  private LiveReport() {}

  static String text() throws ReflectiveOperationException {
    Object linker = read(Class.forName("java.lang.TxSyncAgentHook"), "linker", null);
    Object report = read(linker.getClass(), "report", linker);
    return (String) report.getClass().getMethod("format").invoke(report);
  }

  /** How often each ending has occurred at the sites whose names start with {@code prefix}. */
  static Map<String, Long> endings(String prefix) throws ReflectiveOperationException {
    Map<String, Long> counts = new TreeMap<>();
    String site = "";
    for (String line : text().lines().toList()) {
      if (!line.startsWith(" ")) {
        site = line;
      } else if (site.startsWith(prefix)) {
        String[] countAndEnding = line.strip().split("  ", 2);
        counts.merge(countAndEnding[1], Long.parseLong(countAndEnding[0]), Long::sum);
      }
    }
    return counts;
  }

  private static Object read(Class<?> type, String name, Object owner)
      throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
