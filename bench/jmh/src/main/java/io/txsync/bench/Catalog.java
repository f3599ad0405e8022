package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.BarrierBenchmark;
import io.txsync.bench.workloads.CounterBenchmark;
import io.txsync.bench.workloads.LockKind;
import io.txsync.bench.workloads.MapBenchmark;
import io.txsync.bench.workloads.SolverBenchmark;
import io.txsync.bench.workloads.TreeMapBenchmark;
import io.txsync.bench.workloads.WaitBenchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Every comparison, named {@code family/work/variant/threads}, with its target. */
final class Catalog {
  /** The pattern that stands for {@link #HEADLINE_ROWS}. */
  static final String HEADLINE = "headline";

  /** Few enough to run within 20 minutes, although a row on the large tree overruns its minute. */
  static final Set<String> HEADLINE_ROWS =
      Set.of(
          "control/map/2",
          "lock/counter/plain/1",
          "lock/counter/plain/8",
          "lock/mapbench-80/scouted/2",
          "barrier/empty/cyclic/2",
          "agent/mapbench-80/jdk-locks/2",
          "stm/transfer-100/multiverse/1",
          "stm/transfer-100/multiverse/2",
          "stm/transfer-10/multiverse/2",
          "stm/transfer-spaced/multiverse/2",
          "stm/disjoint/cells/2",
          "stm/disjoint/maps/2",
          "stm/snapshot/sum/2",
          "map/hash/jdk/2",
          "map/merge-hot/jdk/2",
          "map/writes/jdk/2",
          "map/range-scan/jdk/2",
          "map/service/jdk/2",
          "map/tree/jdk/2",
          "deque/put-take/jdk/2");

  /** How far from 1 a class may measure against itself. */
  private static final Target CONTROL = new Target(0.93, 1.07);

  private final List<Comparison> comparisons = new ArrayList<>();

  private Catalog() {}

  static List<Comparison> all() {
    Catalog catalog = new Catalog();
    catalog.addControls();
    catalog.addLocks();
    catalog.comparisons.addAll(LockCatalog.all());
    catalog.addWaits();
    catalog.addFairLocks();
    catalog.addBarriers();
    catalog.comparisons.addAll(ScoutingCatalog.all());
    catalog.comparisons.addAll(StmCatalog.all());
    catalog.comparisons.addAll(CollectionCatalog.all());
    catalog.comparisons.addAll(FamilyCatalog.all());
    catalog.comparisons.addAll(PaperCatalog.all());
    return List.copyOf(catalog.comparisons);
  }

  /** Returns the rows whose names contain the pattern, or the {@link #HEADLINE} set. */
  static List<Comparison> select(Pattern pattern) {
    boolean headline = pattern.pattern().equals(HEADLINE);
    return all().stream()
        .filter(
            row ->
                headline ? HEADLINE_ROWS.contains(row.name()) : pattern.matcher(row.name()).find())
        .toList();
  }

  private void addControls() {
    addControl("lock", "ReentrantLock", counter(2).on(LockKind.REENTRANT));
    addControl(
        "map",
        "ConcurrentHashMap",
        Measurement.of(MapBenchmark.class, "mostlyReads", 2)
            .on(MapBenchmark.Kind.CONCURRENT_HASH_MAP));
    addControl("tree-5m", "ReentrantLock", tree(5_000_000, 2).on(LockKind.REENTRANT));
  }

  private void addControl(String work, String peerName, Measurement side) {
    comparisons.add(
        new Comparison("control/" + work + "/" + side.threads(), side, peerName, side, CONTROL));
  }

  private void addLocks() {
    for (int threads : new int[] {1, 2, 8, 64}) {
      addLock("counter", counter(threads), "plain", 0.9);
      addLock("counter", counter(threads), "scouted", 0.9);
    }
    for (int threads : new int[] {1, 2, 8, 64}) {
      addLock("tree-5k", tree(5_000, threads), "plain", 0.9);
      addLock("tree-5k", tree(5_000, threads), "scouted", 0.9);
    }
    addLock("tree-5m", tree(5_000_000, 2), "plain", NO_TARGET);
  }

  private void addLock(String work, Measurement plain, String method, double target) {
    comparisons.add(
        new Comparison(
            "lock/" + work + "/" + method + "/" + plain.threads(),
            plain.calling(method).on(LockKind.AAHTM_TICKET),
            "ReentrantLock",
            plain.on(LockKind.REENTRANT),
            target));
  }

  /** The large tree under every rival, with what each costs in waits and in CPU time. */
  private void addWaits() {
    for (int threads : new int[] {2, 8}) {
      Measurement work =
          Measurement.of(WaitBenchmark.class, "plain", threads).with("entries", 5_000_000);
      addWait("synchronized", work.calling("monitor").on(LockKind.REENTRANT));
      addWait("stamped", work.on(LockKind.STAMPED));
      addWait("ticket", work.on(LockKind.TICKET));
      addWait("scouted", work.calling("scouted").on(LockKind.AAHTM_TICKET));
    }
  }

  private void addWait(String variant, Measurement side) {
    comparisons.add(
        new Comparison(
            "waits/tree-5m/" + variant + "/" + side.threads(),
            side,
            "ReentrantLock",
            side.calling("plain").on(LockKind.REENTRANT),
            NO_TARGET));
  }

  private void addFairLocks() {
    for (int threads : new int[] {2, 8}) {
      addFairLock("counter", counter(threads));
      addFairLock("tree-5k", tree(5_000, threads));
    }
  }

  private void addFairLock(String work, Measurement plain) {
    comparisons.add(
        new Comparison(
            "fifo/" + work + "/plain/" + plain.threads(),
            plain.on(LockKind.AAHTM_TICKET_FAIR),
            "ReentrantLock(true)",
            plain.on(LockKind.REENTRANT_FAIR),
            1.0));
  }

  private void addBarriers() {
    addBarrier(2, 20);
    addBarrier(8, 4);
    Measurement solve = Measurement.of(SolverBenchmark.class, "solveOnBusyCores", 1);
    comparisons.add(
        new Comparison(
            "barrier/solve-busy/cyclic/2",
            solve.on(SolverBenchmark.Kind.AAHTM_BARRIER),
            "CyclicBarrier",
            solve.on(SolverBenchmark.Kind.CYCLIC_BARRIER),
            0.9));
  }

  private void addBarrier(int parties, double targetOverCyclicBarrier) {
    Measurement phases =
        Measurement.of(BarrierBenchmark.class, "emptyPhase", 1).with("parties", parties);
    Measurement ours = phases.on(BarrierBenchmark.Kind.AAHTM_BARRIER);
    Measurement cyclic = phases.on(BarrierBenchmark.Kind.CYCLIC_BARRIER);
    Measurement phaser = phases.on(BarrierBenchmark.Kind.PHASER);
    comparisons.add(
        new Comparison(
            "barrier/empty/cyclic/" + parties,
            ours,
            "CyclicBarrier",
            cyclic,
            targetOverCyclicBarrier));
    comparisons.add(
        new Comparison("barrier/empty/phaser/" + parties, ours, "Phaser", phaser, 0.95));
  }

  static Measurement counter(int threads) {
    return Measurement.of(CounterBenchmark.class, "plain", threads);
  }

  static Measurement tree(int entries, int threads) {
    return Measurement.of(TreeMapBenchmark.class, "plain", threads).with("entries", entries);
  }
}
