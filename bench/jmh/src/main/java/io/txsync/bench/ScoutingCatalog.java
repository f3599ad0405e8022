package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.ArrayBenchmark;
import io.txsync.bench.workloads.BPlusTreeBenchmark;
import io.txsync.bench.workloads.CacheBenchmark;
import io.txsync.bench.workloads.HashMapBenchmark;
import io.txsync.bench.workloads.LibraryBenchmark;
import io.txsync.bench.workloads.LockKind;
import io.txsync.bench.workloads.SolverBenchmark;
import io.txsync.bench.workloads.TreeMixBenchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The part of the {@link Catalog} that covers scouts on large data, the tuner and the agent. */
final class ScoutingCatalog {
  private static final String JDK = "ReentrantLock";
  private static final String NO_AGENT = "no agent";

  private final List<Comparison> comparisons = new ArrayList<>();

  private ScoutingCatalog() {}

  static List<Comparison> all() {
    ScoutingCatalog catalog = new ScoutingCatalog();
    for (int threads : new int[] {2, 8}) {
      catalog.addLargeWorks(threads);
      catalog.addBPlusTree(threads);
      catalog.addLibraries(threads);
    }
    for (int threads : new int[] {1, 2, 8, 64}) {
      catalog.addSmallWork("counter", Catalog.counter(threads));
      catalog.addSmallWork("tree-5k", Catalog.tree(5_000, threads));
      catalog.addLibrary("small-map", LibraryBenchmark.Kind.SYNCHRONIZED_MAP, 5_000, threads, 0.9);
    }
    catalog.addOthers();
    return catalog.comparisons;
  }

  private void addLargeWorks(int threads) {
    addLargeWork("mapbench-80", mapBench(80, threads), 2.0, 1.9);
    addLargeWork("mapbench-0", mapBench(0, threads), 1.5, 1.4);
    Measurement cache = Measurement.of(CacheBenchmark.class, "plain", threads);
    addLargeWork("cache", cache, threads == 2 ? 2.5 : 1.8, threads == 2 ? 2.2 : 1.6);
    addLargeWork("tree-5m", Catalog.tree(5_000_000, threads), NO_TARGET, NO_TARGET);
    addLargeWork(
        "array", Measurement.of(ArrayBenchmark.class, "plain", threads), NO_TARGET, NO_TARGET);
    addMonitor("mapbench-80", mapBench(80, threads), 1.6);
  }

  /** Against the JDK's lock, against the reference, and against both of the tuner's choices. */
  private void addLargeWork(String work, Measurement plain, double written, double compiled) {
    Measurement jdk = plain.on(LockKind.REENTRANT);
    Measurement reference = jdk.calling("reference");
    Measurement never = plain.on(LockKind.AAHTM_TICKET);
    Measurement scouted = never.calling("scouted");
    Measurement agent = never.underAgent("");
    add("lock", work, "reference", reference, JDK, jdk, NO_TARGET);
    add("lock", work, "scouted", scouted, JDK, jdk, written);
    addAgentOnBothLocks(work, plain, compiled, NO_TARGET);
    add("reference", work, "scouted", scouted, "the reference", reference, 0.9);
    add("reference", work, "agent", agent, "the reference", reference, 0.85);
    Measurement always = agent.on(LockKind.AAHTM_TICKET_ALWAYS);
    add("adaptive", work, "always", agent, "always()", always, 0.95);
    add("adaptive", work, "never", agent, "no scout", never, 0.95);
  }

  private void addSmallWork(String work, Measurement plain) {
    addAgentOnBothLocks(work, plain, 0.9, 0.9);
    addMonitor(work, plain, 0.9);
    for (LockKind lock : List.of(LockKind.JDK_WRITE_LOCK, LockKind.STAMPED)) {
      Measurement bare = plain.on(lock);
      add("agent", work, nameOf(lock), bare.underAgent("jdk-locks"), NO_AGENT, bare, 0.9);
    }
  }

  private void addBPlusTree(int threads) {
    Measurement any = Measurement.of(BPlusTreeBenchmark.class, "plain", threads);
    Measurement jdk = any.on(BPlusTreeBenchmark.Kind.REENTRANT);
    Measurement ours = any.on(BPlusTreeBenchmark.Kind.AAHTM);
    String peer = "ReentrantReadWriteLock";
    add("lock", "b-tree", "scouted", ours.calling("scouted"), peer, jdk, NO_TARGET);
    add("agent", "b-tree", "aahtm", ours.underAgent(""), peer, jdk, NO_TARGET);
    add("agent", "b-tree", "jdk-locks", jdk.underAgent("jdk-locks"), peer, jdk, NO_TARGET);
  }

  private void addLibraries(int threads) {
    for (LibraryBenchmark.Kind kind : LibraryBenchmark.Kind.values()) {
      double target = kind == LibraryBenchmark.Kind.SYNCHRONIZED_MAP ? 1.6 : 0.95;
      addLibrary(nameOf(kind), kind, 2_000_000, threads, target);
    }
  }

  private void addLibrary(
      String work, LibraryBenchmark.Kind kind, int keys, int threads, double target) {
    Measurement bare =
        Measurement.of(LibraryBenchmark.class, "request", threads).on(kind).with("keys", keys);
    add("library", work, "agent", bare.underAgent("jdk-locks,monitors"), NO_AGENT, bare, target);
  }

  private void addOthers() {
    Measurement parallelGc = Catalog.tree(5_000_000, 2).withJvmOption("-XX:+UseParallelGC");
    Measurement jdk = parallelGc.on(LockKind.REENTRANT);
    Measurement scouted = parallelGc.calling("scouted").on(LockKind.AAHTM_TICKET);
    add("lock", "tree-5m-parallel-gc", "scouted", scouted, JDK, jdk, 1.8);
    addAgentOnBothLocks("tree-5m-parallel-gc", parallelGc, 1.6, 1.4);
    for (int threads : new int[] {2, 8}) {
      Measurement plain = Catalog.tree(5_000_000, threads).on(LockKind.AAHTM_TICKET);
      Measurement written = plain.calling("scouted");
      add("agent", "tree-5m", "written", plain.underAgent(""), "a written scout", written, 0.85);
    }
    addAgentOnBothLocks(
        "hash-2m", Measurement.of(HashMapBenchmark.class, "plain", 2), NO_TARGET, NO_TARGET);

    Measurement solve = Measurement.of(SolverBenchmark.class, "solve", 1);
    Measurement bare = solve.on(SolverBenchmark.Kind.AAHTM_BARRIER);
    Measurement cyclic = solve.on(SolverBenchmark.Kind.CYCLIC_BARRIER);
    comparisons.add(
        new Comparison(
            "agent/solver/cyclic/2", bare.underAgent(""), "CyclicBarrier", cyclic, NO_TARGET));
    comparisons.add(
        new Comparison("agent/solver/bare/2", bare.underAgent(""), NO_AGENT, bare, NO_TARGET));
  }

  /** Compares both ways of using the agent with a {@code ReentrantLock} in a JVM without it. */
  private void addAgentOnBothLocks(
      String work, Measurement plain, double target, double jdkLocksTarget) {
    Measurement jdk = plain.on(LockKind.REENTRANT);
    add("agent", work, "aahtm", plain.on(LockKind.AAHTM_TICKET).underAgent(""), JDK, jdk, target);
    add("agent", work, "jdk-locks", jdk.underAgent("jdk-locks"), JDK, jdk, jdkLocksTarget);
  }

  private void addMonitor(String work, Measurement plain, double target) {
    Measurement bare = plain.calling("monitor").on(LockKind.REENTRANT);
    add("agent", work, "monitors", bare.underAgent("monitors"), NO_AGENT, bare, target);
  }

  private void add(
      String family,
      String work,
      String variant,
      Measurement ours,
      String peerName,
      Measurement peer,
      double target) {
    String name = String.join("/", family, work, variant, String.valueOf(ours.threads()));
    comparisons.add(new Comparison(name, ours, peerName, peer, target));
  }

  private static Measurement mapBench(int findPercent, int threads) {
    return Measurement.of(TreeMixBenchmark.class, "plain", threads)
        .with("entries", 5_000_000)
        .with("findPercent", findPercent);
  }

  private static String nameOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
