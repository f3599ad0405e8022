package io.txsync.bench.papers;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.barriers.SpinBarrier;
import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.sim.ConflictDetection;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.HybridBuilder;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.htm.sim.HybridNorecBuilder;
import io.txsync.htm.sim.HybridNorecBuilder.Form;
import io.txsync.htm.sim.HybridNorecBuilder.SoftwareFilter;
import io.txsync.htm.sim.machine.Core;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmTatasLock;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TatasLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxCallable;
import io.txsync.stm.contention.StandardManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CyclicBarrier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every {@link Sync}, by name. Making one installs the engine that it needs. */
public final class Syncs {
  /** Its scouts and elided sections run in the hardware, or in software if that is null. */
  private interface Factory {
    Sync make(Matcher name, @Nullable HtmProfile hardware);
  }

  private record Family(String shown, Pattern pattern, Factory factory) {}

  /** Thrown out of a transaction that is still aborting when the measurement ends. */
  public static final class Abandoned extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private static final String COUNT = "([1-9]\\d?)";
  private static final String BARRIER = "-barrier";
  private static final List<Family> FAMILIES = new ArrayList<>();

  static {
    addLocks();
    addElision();
    addEngines();
    addRefereeing();
  }

  private Syncs() {}

  /** Returns the names, with N for a number and alternatives in brackets. */
  public static List<String> names() {
    return FAMILIES.stream().map(Family::shown).toList();
  }

  /** Whether any has this name. */
  public static boolean exists(String name) {
    return FAMILIES.stream().anyMatch(family -> family.pattern().matcher(name).matches());
  }

  /** Whether that one is a barrier, and so serves the solver alone. */
  public static boolean isBarrier(String name) {
    return name.endsWith(BARRIER);
  }

  /** Whether that one can run on a machine with no hardware transactions. */
  public static boolean runsWithoutHtm(String name) {
    return !name.matches("(flex|hybrid|phtm).*");
  }

  /**
   * Makes one, before any cell has been used.
   *
   * @param hardware the simulated machine's HTM, or null to do without as a real machine does
   */
  public static Sync create(String name, @Nullable HtmProfile hardware) {
    for (Family family : FAMILIES) {
      Matcher matcher = family.pattern().matcher(name);
      if (matcher.matches()) {
        return family.factory().make(matcher, hardware);
      }
    }
    throw new IllegalArgumentException("unknown sync '" + name + "'");
  }

  private static void addLocks() {
    addLock("tatas", "tatas", name -> new TatasLock());
    addLock("ticket", "ticket", name -> new TicketLock(true));
    addScouting("tatas-aahtm", () -> new AahtmTatasLock(ScoutPolicy.paper()));
    addScouting(
        "tatas-pri-aahtm", () -> new AahtmPriorityTatasLock(ScoutPolicy.paper().withMaxScouts(1)));
    addScouting("ticket-aahtm", () -> new AahtmTicketLock(true, ScoutPolicy.paper()));
    addLock("default-ticket", "default-ticket", name -> new TicketLock());
    addScouting("default-ticket-aahtm", AahtmTicketLock::new);
    addBarrier("spin" + BARRIER, SpinBarrier::new);
    addBarrier("aahtm" + BARRIER, AahtmBarrier::new);
  }

  private static void addElision() {
    addLock(
        "htm-N[-lazy|-fb-aahtm]",
        "htm-" + COUNT + "(|-lazy|-fb-aahtm)",
        name -> {
          RetryPolicy policy = RetryPolicy.fixed(Integer.parseInt(name.group(1)));
          return switch (name.group(2)) {
            case "-lazy" -> LazySubscriptionLock.sandboxed(policy, new TatasLock(), wholeHtm());
            case "-fb-aahtm" -> eliding(policy, new AahtmTatasLock(ScoutPolicy.paper()));
            default -> eliding(policy, new TatasLock());
          };
        });
    addLock(
        "htm-gcc[-wait][-fb-ticket]",
        "htm-gcc(-wait)?(-fb-ticket)?",
        name ->
            eliding(
                name.group(1) == null ? RetryPolicy.gcc().withoutLemmingWait() : RetryPolicy.gcc(),
                name.group(2) == null ? new TatasLock() : new TicketLock(true)));
    addPolicy("htm-heuristic", RetryPolicy::heuristic);
    addPolicy("htm-tuner", RetryPolicy::tuner);
    addPolicy("htm-adaptive", RetryPolicy::adaptive);
  }

  private static void addEngines() {
    for (String name : StmEngine.names()) {
      if (runsWithoutHtm(name)) {
        addEngine(name, () -> StmEngine.named(name));
      }
    }
    addEngine("skystm-lazy", () -> StmEngine.skyStm().eagerAcquisition(false).build());
    addEngine("skystm-no-snzi", () -> StmEngine.skyStm().snzi(false).build());
    addEngine("skystm-no-priv", () -> StmEngine.skyStm().privatization(false).build());
    addHybrid("hybrid-norec", "hybrid-norec", name -> HybridEngines.hybridNorec());
    addHybrid(
        "hybrid-norec-Nc[-software]",
        "hybrid-norec-" + COUNT + "c(-software)?",
        name -> {
          HybridNorecBuilder builder =
              HybridEngines.hybridNorec().counters(Integer.parseInt(name.group(1)));
          return name.group(2) == null ? builder : builder.hardwareAttempts(0, 0);
        });
    addHybrid(
        "hybrid-norec-naive[-sw-exists]",
        "hybrid-norec-naive(-sw-exists)?",
        name ->
            HybridEngines.hybridNorec()
                .form(Form.NAIVE)
                .softwareFilter(
                    name.group(1) == null ? SoftwareFilter.NONE : SoftwareFilter.COUNTER));
    addHybrid("hybrid-skystm", "hybrid-skystm", name -> HybridEngines.hybridSkyStm());
    addHybrid("phtm", "phtm", name -> HybridEngines.phTm());
    addHybrid("phtm-serial", "phtm-serial", name -> HybridEngines.phTmSerial());
  }

  /** Hardware transactions with no fallback, as in the Refereeing paper. */
  private static void addRefereeing() {
    String detections = alternatives(ConflictDetection.values());
    String managers = alternatives(StandardManager.values());
    add(
        "flex-[" + detections + "]-[" + managers + "][-backoff]",
        "flex-(" + detections + ")-(" + managers + ")(-backoff)?",
        (name, unused) -> {
          StandardManager manager = StandardManager.valueOf(constantOf(name.group(2)));
          useBare(
              HtmProfile.flexTm().toBuilder()
                  .conflictDetection(ConflictDetection.valueOf(constantOf(name.group(1))))
                  .contentionManager(name.group(3) == null ? manager : manager.withBackOff())
                  .build());
          return new UntilCommitted(wholeHtm());
        });
  }

  private static void addPolicy(String name, Supplier<RetryPolicy> policy) {
    addLock(name, name, unused -> eliding(policy.get(), new TatasLock()));
  }

  private static void addScouting(String name, Supplier<TxLock> lock) {
    addLock(name + "[-opt]", name + "(-opt)?", unused -> lock.get());
  }

  private static void addLock(String shown, String pattern, Function<Matcher, TxLock> lock) {
    add(
        shown,
        pattern,
        (name, hardware) -> {
          useBare(hardware);
          return new Locked(lock.apply(name), name.group().endsWith("-opt"));
        });
  }

  private static void addBarrier(String name, IntFunction<CyclicBarrier> barrier) {
    add(
        name,
        name,
        (unused, hardware) -> {
          useBare(hardware);
          return new Transactional() {
            @Override
            public CyclicBarrier newBarrier(int parties) {
              return barrier.apply(parties);
            }
          };
        });
  }

  private static void addEngine(String name, Supplier<StmEngine> engine) {
    add(name, name, (unused, hardware) -> install(engine.get()));
  }

  private static void addHybrid(
      String shown, String pattern, Function<Matcher, HybridBuilder<?>> builder) {
    add(
        shown,
        pattern,
        (name, hardware) ->
            install(builder.apply(name).htm(Objects.requireNonNull(hardware)).build()));
  }

  private static void add(String shown, String pattern, Factory factory) {
    FAMILIES.add(new Family(shown, Pattern.compile(pattern), factory));
  }

  private static Sync install(StmEngine engine) {
    engine.install();
    return new Transactional();
  }

  private static void useBare(@Nullable HtmProfile hardware) {
    if (hardware != null) {
      HybridEngines.bareHardware(hardware).install();
    }
  }

  private static TxLock eliding(RetryPolicy policy, TxLock fallback) {
    return new EagerSubscriptionLock(policy, fallback, wholeHtm());
  }

  /** It adds no limit to the hardware's own. */
  private static Htm wholeHtm() {
    return Htm.light(Integer.MAX_VALUE, Integer.MAX_VALUE);
  }

  private static String alternatives(Enum<?>[] constants) {
    return Stream.of(constants)
        .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
        .collect(Collectors.joining("|"));
  }

  private static String constantOf(String word) {
    return word.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  private static class Transactional implements Sync {
    @Override
    public <T> T atomic(TxCallable<T, RuntimeException> body) {
      return Stm.atomic(body);
    }
  }

  private record Locked(TxLock lock, boolean optimizesScouts) implements Sync {
    @Override
    public <T> T atomic(TxCallable<T, RuntimeException> body) {
      return lock.atomic(body);
    }
  }

  private record UntilCommitted(Htm htm) implements Sync {
    @Override
    public <T> T atomic(TxCallable<T, RuntimeException> body) {
      List<T> results = new ArrayList<>();
      while (htm.begin(() -> results.add(body.call())) != HtmStatus.COMMITTED) {
        if (!Core.isRunning()) {
          throw new Abandoned();
        }
        results.clear();
      }
      return results.get(0);
    }
  }
}
