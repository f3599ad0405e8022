package io.txsync.agent.sites;

import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Each call site's verdict, and what ended its scouts. It refers to nothing of the program's. If it
 * is off, it keeps only the verdicts of sites that have been contended, for the flight recorder.
 */
public final class Report {
  private final boolean enabled;
  private final Map<String, Map<String, LongAdder>> endingsBySite = new ConcurrentHashMap<>();
  private final Map<String, Verdict> verdicts = new ConcurrentHashMap<>();
  private final Map<String, String> untouched = new ConcurrentHashMap<>();

  /** Creates an empty report. */
  public Report(boolean enabled) {
    this.enabled = enabled;
  }

  /** Lists a call site. */
  public void list(String site) {
    if (enabled && !endingsBySite.containsKey(site)) {
      endingsBySite.putIfAbsent(site, new ConcurrentHashMap<>());
    }
  }

  /** Lists a call site, and returns what counts the endings of its scouts. */
  Consumer<String> tallyOf(String site) {
    if (!enabled) {
      return ending -> {};
    }
    Map<String, LongAdder> endings =
        endingsBySite.computeIfAbsent(site, unused -> new ConcurrentHashMap<>());
    return ending -> endings.computeIfAbsent(ending, unused -> new LongAdder()).increment();
  }

  /** Lets any flight recording have the verdicts. */
  public void offerToRecorder() {
    if (ModuleLayer.boot().findModule("jdk.jfr").isPresent()) {
      VerdictEvent.Registration.add(this);
    }
  }

  Verdict verdictOf(String site) {
    Verdict known = verdicts.get(site);
    if (known != null) {
      return known;
    }
    Verdict made = new Verdict();
    return Objects.requireNonNullElse(verdicts.putIfAbsent(site, made), made);
  }

  void noteHelper(String site, HelperSignal signal) {
    if (enabled) {
      verdictOf(site).isInHelper(signal);
    }
  }

  void forEachContended(BiConsumer<String, Verdict> action) {
    verdicts.forEach(
        (site, verdict) -> {
          if (verdict.hasWaited()) {
            action.accept(site, verdict);
          }
        });
  }

  /** Lists a class or a call site that the agent has left as it was. */
  public void untouched(String what, String reason) {
    if (enabled) {
      untouched.put(what, reason);
    }
  }

  /** Forgets the call sites listed so far. */
  public void clear() {
    endingsBySite.clear();
    verdicts.clear();
  }

  /** The report as text: sites by name, each with its endings by frequency and its verdict. */
  public String format() {
    StringBuilder text = new StringBuilder();
    line(text, "txsync-agent report, call sites: " + endingsBySite.size());
    new TreeMap<>(endingsBySite).forEach((site, endings) -> formatSite(site, endings, text));
    new TreeMap<>(untouched).forEach((what, why) -> line(text, what + ": untouched, " + why));
    return text.toString();
  }

  private void formatSite(String site, Map<String, LongAdder> endings, StringBuilder text) {
    Map<String, Long> counts = new TreeMap<>(); // a copy, as other threads may still be scouting
    endings.forEach((ending, count) -> counts.put(ending, count.sum()));
    line(text, site + ": " + counts.values().stream().mapToLong(Long::longValue).sum() + " scouts");
    counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .forEach(
            entry ->
                line(
                    text,
                    String.format(Locale.ROOT, "%12d  %s", entry.getValue(), entry.getKey())));
    line(text, "=> " + verdicts.getOrDefault(site, new Verdict()));
  }

  private static void line(StringBuilder text, String line) {
    text.append(line).append(System.lineSeparator());
  }
}
