package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Catalog;
import io.txsync.bench.stress.workloads.Workload;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * The rounds of one process. A pass runs each workload once, in a seeded order and company. The
 * choices do not depend on the time allowed, so a longer soak starts as a shorter one does.
 */
final class Soak {
  private static final int MOST_AT_ONCE = 4;

  /** The first pass is quick, so that a short soak still reaches every workload. */
  private static final int FIRST_PASS_MILLIS = 20;

  private static final int LONGEST_ROUND_MILLIS = 200;
  private static final int HEAP_SAMPLES = 30;

  private final Map<String, Workload> workloads = new TreeMap<>();
  private final SplittableRandom random;
  private final Duration patience;
  private final Deque<String> pass = new ArrayDeque<>();
  private final Set<String> reached = new HashSet<>();
  private final HeapWatch heap = new HeapWatch();
  private long rounds;
  private long steps;

  Soak(List<Catalog.Entry> entries, long seed, Duration patience) {
    entries.forEach(entry -> workloads.put(entry.name(), entry.factory().get()));
    this.random = new SplittableRandom(seed);
    this.patience = patience;
  }

  /** Runs at least one round, and returns a summary or throws a {@link Violation}. */
  String run(Duration length) {
    long nextSample = System.nanoTime();
    long end = nextSample + length.toNanos();
    try (Crew crew = new Crew()) {
      do {
        runRound(crew);
        if (isWarm() && System.nanoTime() - nextSample >= 0) {
          heap.sample();
          nextSample = System.nanoTime() + length.toNanos() / HEAP_SAMPLES;
        }
      } while (System.nanoTime() - end < 0);
      return String.format(
          Locale.ROOT,
          "%d of %d workloads, %,d rounds, %,d steps on %s threads, %s",
          reached.size(),
          workloads.size(),
          rounds,
          steps,
          crew.hasVirtualThreads() ? "platform and virtual" : "platform",
          heap.verdict());
    }
  }

  private void runRound(Crew crew) {
    int millis = isWarm() ? random.nextInt(5, LONGEST_ROUND_MILLIS) : FIRST_PASS_MILLIS;
    Map<String, Workload> company = nextCompany();
    Round round = new Round(company, random.nextLong());
    steps += round.run(crew, Duration.ofMillis(millis), patience);
    round.check();
    reached.addAll(company.keySet());
    rounds++;
  }

  private Map<String, Workload> nextCompany() {
    if (pass.isEmpty()) {
      List<String> names = new ArrayList<>(workloads.keySet());
      Collections.shuffle(names, new Random(random.nextLong()));
      pass.addAll(names);
    }
    int size = isWarm() ? random.nextInt(1, MOST_AT_ONCE + 1) : MOST_AT_ONCE;
    Map<String, Workload> company = new TreeMap<>();
    while (company.size() < size && !pass.isEmpty()) {
      String name = pass.remove();
      company.put(name, Objects.requireNonNull(workloads.get(name)));
    }
    return company;
  }

  private boolean isWarm() {
    return reached.size() == workloads.size();
  }
}
