package io.txsync.bench.stress.workloads;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.barriers.SpinBarrier;
import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxHashSet;
import io.txsync.collections.TxTreeMap;
import io.txsync.collections.TxTreeSet;
import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.sim.CacheLineHtm;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.locks.AahtmMutex;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmReadWriteLock;
import io.txsync.locks.AahtmTatasLock;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.HleLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.PriorityTatasLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TatasLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;

/** Every workload, by name. Listing them uses no cell, and so chooses no engine. */
public final class Catalog {
  /** The start of the names of the workloads that are written for the agent. */
  public static final String PLAIN = "plain.";

  /** The start of the names of their call sites in the agent's report. */
  public static final String PLAIN_SITES = PlainWorkload.class.getName();

  /** The name and the means to create a workload. */
  public record Entry(String name, Supplier<Workload> factory) {}

  private final List<Entry> entries = new ArrayList<>();

  private Catalog() {}

  /**
   * Lists the workloads.
   *
   * @param cacheLines whether to include those on {@link CacheLineHtm}, which slows every cell in
   *     its process
   */
  public static List<Entry> all(boolean cacheLines) {
    Catalog catalog = new Catalog();
    catalog.addLocks();
    catalog.addBarriers();
    catalog.addTransactions();
    catalog.addElision("light", Htm::light);
    catalog.addElision("tiny", () -> Htm.light(32, 8));
    if (cacheLines) {
      catalog.addElision("rock", () -> flaky(HtmProfile.rock()));
      catalog.addElision("flextm", () -> flaky(HtmProfile.flexTm()));
    }
    return List.copyOf(catalog.entries);
  }

  private void addLocks() {
    ScoutPolicy always = ScoutPolicy.always();
    ScoutPolicy inLine = ScoutPolicy.inLine(4, 1, 4).withMaxScouts(2);
    for (boolean fair : List.of(false, true)) {
      String order = fair ? ".fair" : ".unfair";
      addLock("TicketLock" + order, () -> new TicketLock(fair));
      addScouting("AahtmTicketLock" + order, () -> new AahtmTicketLock(fair));
      addScouting("AahtmTicketLock.inLine" + order, () -> new AahtmTicketLock(fair, inLine));
      addScouting("AahtmMutex" + order, () -> new AahtmMutex(new ReentrantLock(fair), always));
      addReadWrite("AahtmReadWriteLock" + order, () -> new AahtmReadWriteLock(fair));
    }
    addLock("TatasLock", TatasLock::new);
    addLock("PriorityTatasLock", PriorityTatasLock::new);
    addScouting("AahtmTatasLock", () -> new AahtmTatasLock(always));
    addScouting("AahtmPriorityTatasLock", () -> new AahtmPriorityTatasLock(ScoutPolicy.paper()));
    add(PLAIN + "ReentrantLock", () -> new PlainWorkload(new ReentrantLock()));
    addConditions("HleLock", HleLock::new);
    addConditions("EagerSubscriptionLock", EagerSubscriptionLock::new);
    addConditions("LazySubscriptionLock", LazySubscriptionLock::new);
  }

  private void addScouting(String name, Supplier<TxLock> lock) {
    addLock(name, lock);
    add(PLAIN + name, () -> new PlainWorkload(lock.get()));
  }

  private void addLock(String name, Supplier<TxLock> lock) {
    add("lock." + name, () -> new LockWorkload(lock.get()));
    addConditions(name, lock);
  }

  private void addReadWrite(String name, Supplier<AahtmReadWriteLock> lock) {
    add("lock." + name, () -> new ReadWriteWorkload(lock.get(), false));
    add("condition." + name, () -> new ReadWriteWorkload(lock.get(), true));
  }

  private void addConditions(String name, Supplier<TxLock> lock) {
    add("condition." + name, () -> new ConditionWorkload(lock.get()));
  }

  private void addElision(String backEnd, Supplier<Htm> factory) {
    add("htm." + backEnd, () -> new HtmWorkload(factory.get()));
    Map<String, Function<Htm, TxLock>> locks = new TreeMap<>();
    locks.put("HleLock", htm -> new HleLock(new TatasLock(), htm));
    locks.put(
        "EagerSubscriptionLock.unfair",
        htm -> new EagerSubscriptionLock(RetryPolicy.adaptive(), new AahtmTatasLock(), htm));
    locks.put(
        "EagerSubscriptionLock.fair",
        htm -> new EagerSubscriptionLock(RetryPolicy.tuner(), new TicketLock(true), htm));
    locks.put(
        "LazySubscriptionLock",
        htm -> new LazySubscriptionLock(RetryPolicy.heuristic(), new AahtmMutex(), htm));
    locks.put(
        "LazySubscriptionLock.sandboxed",
        htm -> LazySubscriptionLock.sandboxed(RetryPolicy.fixed(4), new TicketLock(), htm));
    locks.forEach(
        (name, lock) ->
            add(
                "elision." + backEnd + "." + name,
                () -> {
                  Htm htm = factory.get();
                  return new LockWorkload(lock.apply(htm), htm, name.endsWith("sandboxed"));
                }));
  }

  private static Htm flaky(HtmProfile profile) {
    return new CacheLineHtm(profile.toBuilder().spuriousAborts(0.01, 1).build());
  }

  private void addBarriers() {
    for (int parties : List.of(2, 5)) {
      add("barrier.AahtmBarrier." + parties, () -> new BarrierWorkload(parties, AahtmBarrier::new));
      add("barrier.SpinBarrier." + parties, () -> new BarrierWorkload(parties, SpinBarrier::new));
    }
  }

  private void addTransactions() {
    add("stm.bank", BankWorkload::new);
    add("stm.ledger", LedgerWorkload::new);
    add("stm.retry", RetryWorkload::new);
    add("collection.TxHashMap", () -> new MapWorkload(TxHashMap::new, false));
    add("collection.TxHashMap.colliding", () -> new MapWorkload(TxHashMap::new, true));
    add("collection.TxTreeMap", () -> new MapWorkload(TxTreeMap::new, false));
    add("collection.TxHashMap.functions", () -> new FunctionWorkload(new TxHashMap<>()));
    add("collection.TxTreeMap.functions", () -> new FunctionWorkload(new TxTreeMap<>()));
    add("collection.TxHashSet", () -> new SetWorkload(TxHashSet::new));
    add("collection.TxTreeSet", () -> new SetWorkload(TxTreeSet::new));
    add("collection.TxDeque", DequeWorkload::new);
  }

  private void add(String name, Supplier<Workload> factory) {
    entries.add(new Entry(name, factory));
  }
}
