package io.txsync.htm.sim;

import io.txsync.htm.sim.hybrid.HardwareUse;
import io.txsync.htm.sim.hybrid.HybridNorec;
import io.txsync.htm.sim.line.BusMemory;
import io.txsync.stm.Snzi;
import io.txsync.stm.StmEngine;
import java.util.Objects;

/**
 * Chooses a variant of Hybrid NOrec (Dalessandro et al.). The default is the paper's best:
 * P-Counter, sandboxed lazy subscription, and both filters, with a number of counters that adapts.
 */
public final class HybridNorecBuilder extends HybridBuilder<HybridNorecBuilder> {
  /** How a hardware commit tells software transactions to validate. */
  public enum Form {
    /** It advances the sequence lock, which aborts every hardware transaction that has read it. */
    NAIVE,

    /** It advances one counter apart from the lock. */
    TWO_LOCATION,

    /** It advances one of several counters, all of which software has to poll. */
    P_COUNTER
  }

  /** How a hardware transaction keeps clear of a software commit that is half stored. */
  public enum Subscription {
    /** It reads the sequence lock first, so that every software commit aborts it. */
    EAGER,

    /** It reads the lock at its commit, and after each load waits for the lock to be free. */
    LAZY_OPAQUE,

    /**
     * It reads the lock at its commit, and never waits before. If a load would show it a torn
     * state, the model aborts it then, so that a body still sees only consistent ones.
     */
    LAZY_SANDBOXED
  }

  /** The SW-Exists filter, by which hardware signals only while software transactions run. */
  public enum SoftwareFilter {
    /** Hardware always signals. */
    NONE,

    /** Software attempts are counted in one word, each change to which aborts committers. */
    COUNTER,

    /** They are counted in a {@link Snzi}, whose root changes only to and from zero. */
    SNZI
  }

  /** One for each core of the largest machine that is simulated. */
  private static final int MAX_COUNTERS = 256;

  /** One for each of Rock's cores. */
  private static final int DEFAULT_COUNTERS = 16;

  private Form form = Form.P_COUNTER;
  private int counters = DEFAULT_COUNTERS;
  private boolean adaptsCounters = true;
  private Subscription subscription = Subscription.LAZY_SANDBOXED;
  private SoftwareFilter softwareFilter = SoftwareFilter.SNZI;
  private boolean readOnlyFilter = true;

  HybridNorecBuilder() {}

  /** Sets the form. */
  public HybridNorecBuilder form(Form newForm) {
    form = Objects.requireNonNull(newForm, "form");
    return this;
  }

  /**
   * Chooses P-Counter with a fixed number of counters.
   *
   * @throws IllegalArgumentException if {@code count} is not from 1 to 256
   */
  public HybridNorecBuilder counters(int count) {
    adaptiveCounters(count);
    adaptsCounters = false;
    return this;
  }

  /**
   * Chooses P-Counter with up to {@code most} counters; the default is 16. It starts with one,
   * doubles them when hardware commits collide, and gives them up while software keeps polling.
   *
   * @throws IllegalArgumentException if {@code most} is not from 1 to 256
   */
  public HybridNorecBuilder adaptiveCounters(int most) {
    if (most < 1 || most > MAX_COUNTERS) {
      throw new IllegalArgumentException(
          "counters must be from 1 to " + MAX_COUNTERS + ", not " + most);
    }
    form = Form.P_COUNTER;
    counters = most;
    adaptsCounters = true;
    return this;
  }

  /** Sets the subscription. */
  public HybridNorecBuilder subscription(Subscription newSubscription) {
    subscription = Objects.requireNonNull(newSubscription, "subscription");
    return this;
  }

  /** Sets the SW-Exists filter. */
  public HybridNorecBuilder softwareFilter(SoftwareFilter filter) {
    softwareFilter = Objects.requireNonNull(filter, "filter");
    return this;
  }

  /** Whether a hardware transaction that has written nothing commits without signalling. */
  public HybridNorecBuilder readOnlyFilter(boolean on) {
    readOnlyFilter = on;
    return this;
  }

  @Override
  public StmEngine build() {
    HardwareUse use = use();
    HybridNorec.Settings settings =
        new HybridNorec.Settings(
            form, counters, adaptsCounters, subscription, softwareFilter, readOnlyFilter);
    String counted = adaptsCounters ? "(up to " + counters + ")" : "(" + counters + ")";
    return new HybridFactory(
        "hybrid-norec",
        "form=%s%s, subscription=%s, softwareFilter=%s, readOnlyFilter=%s, %s"
            .formatted(
                form,
                form == Form.P_COUNTER ? counted : "",
                subscription,
                softwareFilter,
                readOnlyFilter,
                use),
        true,
        unused -> new HybridNorec(use, settings, new BusMemory()));
  }

  @Override
  HybridNorecBuilder self() {
    return this;
  }
}
