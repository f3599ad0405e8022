package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.ElisionBenchmark;
import io.txsync.bench.workloads.LockKind;
import io.txsync.bench.workloads.PolicyBenchmark;
import io.txsync.bench.workloads.PolicyBenchmark.Kind;
import io.txsync.bench.workloads.PolicyBenchmark.Work;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;

/** The part of the {@link Catalog} that covers the other locks, elision and retry policies. */
final class FamilyCatalog {
  private final List<Comparison> comparisons = new ArrayList<>();

  private FamilyCatalog() {}

  static List<Comparison> all() {
    FamilyCatalog catalog = new FamilyCatalog();
    catalog.addPlainLocking();
    catalog.addLookUps();
    catalog.addOverflow();
    catalog.addTuner();
    return catalog.comparisons;
  }

  private void addPlainLocking() {
    EnumSet<LockKind> locks = EnumSet.range(LockKind.TATAS, LockKind.LAZY);
    locks.add(LockKind.TICKET);
    for (int threads : new int[] {1, 2, 8, 64}) {
      for (LockKind lock : locks) {
        Measurement counter = Catalog.counter(threads);
        Measurement tree = Catalog.tree(5_000, threads);
        addAgainstReentrantLock("plain", counter, lock, 0.8);
        addAgainstReentrantLock("plain/tree-5k", tree, lock, 0.8);
        addScouted("counter", counter, lock);
        addScouted("tree-5k", tree, lock);
      }
    }
  }

  private void addScouted(String work, Measurement plain, LockKind lock) {
    comparisons.add(
        new Comparison(
            "scouted/" + work + "/" + nameOf(lock) + "/" + plain.threads(),
            plain.calling("scouted").on(lock),
            "ReentrantLock",
            plain.on(LockKind.REENTRANT),
            0.8));
  }

  private void addLookUps() {
    for (int threads : new int[] {1, 2}) {
      for (LockKind lock : EnumSet.range(LockKind.HLE, LockKind.LAZY)) {
        Measurement work = Measurement.of(ElisionBenchmark.class, "lookUp", threads);
        addAgainstReentrantLock("elide/look-up", work, lock, threads == 2 ? 1.5 : NO_TARGET);
      }
    }
  }

  private void addOverflow() {
    for (int threads : new int[] {2, 8}) {
      Measurement work = sections(Work.CAPACITY, threads);
      for (Kind policy : List.of(Kind.ADAPTIVE, Kind.GLIBC)) {
        comparisons.add(
            new Comparison(
                "elide/overflow/" + nameOf(policy) + "/" + threads,
                work.on(policy),
                "the fallback alone",
                work.on(Kind.FALLBACK_ALONE),
                policy == Kind.ADAPTIVE ? 0.9 : NO_TARGET));
      }
    }
  }

  private void addTuner() {
    for (Work kind : Work.values()) {
      Measurement work = sections(kind, 2);
      for (Kind fixed : EnumSet.range(Kind.FIXED_1, Kind.HEURISTIC)) {
        String name = "tuner/" + nameOf(kind) + "/" + nameOf(fixed) + "/2";
        comparisons.add(
            new Comparison(name, work.on(Kind.TUNER), nameOf(fixed), work.on(fixed), 0.9));
      }
    }
  }

  private void addAgainstReentrantLock(
      String prefix, Measurement work, LockKind lock, double target) {
    String name = prefix + "/" + nameOf(lock) + "/" + work.threads();
    comparisons.add(
        new Comparison(name, work.on(lock), "ReentrantLock", work.on(LockKind.REENTRANT), target));
  }

  private static Measurement sections(Work work, int threads) {
    return Measurement.of(PolicyBenchmark.class, "section", threads).with("work", work);
  }

  private static String nameOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
