package io.txsync.htm.sim.hybrid;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.HybridNorecBuilder.SoftwareFilter;
import io.txsync.htm.sim.HybridNorecBuilder.Subscription;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.snzi.Indicator;
import org.jspecify.annotations.Nullable;

/** The barriers of Hybrid NOrec's hardware transactions: the paper's Figures 4, 5 and 6. */
final class NorecHardwarePath extends HybridProtocol {
  private final HybridNorec engine;
  private final CommitClock clock;
  private final Subscription subscription;
  private final boolean filtersOnSoftware;
  private final CounterTuner.Sample sample;

  /** What this hardware attempt will advance when it commits. */
  private @Nullable Word signal;

  /** Where this software attempt has arrived. */
  private @Nullable Indicator presence;

  NorecHardwarePath(TransactionContext transaction, HybridNorec engine) {
    super(transaction, engine, new NorecSoftwarePath(transaction, engine));
    this.engine = engine;
    this.clock = engine.clock;
    this.subscription = engine.settings.subscription();
    this.filtersOnSoftware = engine.settings.softwareFilter() != SoftwareFilter.NONE;
    this.sample = engine.tuner.new Sample();
  }

  /** The paper spins inside the transaction until it is aborted, which comes to the same. */
  @Override
  boolean awaitHardwareTurn() {
    if (subscription == Subscription.EAGER) {
      clock.awaitUnlocked();
    }
    return true;
  }

  @Override
  boolean softwareRuns() {
    return filtersOnSoftware ? engine.softwareExists.get() != 0 : super.softwareRuns();
  }

  @Override
  void postBegin() {
    if (subscription == Subscription.EAGER) {
      subscribeToSoftwareCommits();
    } else if (subscription == Subscription.LAZY_SANDBOXED) {
      hardware().sandbox();
    }
  }

  @Override
  void afterLoad() {
    if (subscription == Subscription.LAZY_OPAQUE) {
      clock.awaitUnlocked();
    }
  }

  @Override
  void preCommit(boolean isWriter) {
    if (!isWriter && engine.settings.readOnlyFilter()) {
      if (subscription == Subscription.LAZY_SANDBOXED) {
        clock.awaitUnlocked(); // that it only read may itself come of a torn state
      }
      return;
    }
    if (filtersOnSoftware && subscribe(engine.softwareExists) == 0) {
      return;
    }
    if (subscription != Subscription.EAGER) {
      clock.awaitUnlocked(); // subscribing to a locked word could only abort
    }
    signal = clock.signalFor(subscribeToSoftwareCommits());
    track(signal.location(), Word.INDEX, true);
  }

  @Override
  void storeMetadata() {
    if (signal != null) {
      Location word = signal.location();
      RawMemory.store(word, Word.INDEX, RawMemory.loadBits(word, Word.INDEX) + 2, null);
    }
  }

  /** A conflict in the short time after the write to the counter was most likely over that. */
  @Override
  void afterHardware(int status) {
    if (signal != null) {
      signal = null;
      sample.signalled(HtmStatus.has(status, HtmStatus.CONFLICT));
    }
  }

  @Override
  void enterSoftware() {
    Indicator indicator = engine.softwareIndicator();
    if (indicator != null && indicator.arrive(0)) {
      presence = indicator;
    }
  }

  @Override
  void leaveSoftware() {
    if (presence != null) {
      presence.depart(0);
      presence = null;
    }
    sample.polled();
  }

  private long subscribeToSoftwareCommits() {
    long word = subscribe(clock.sequence);
    if (CommitClock.isLocked(word)) {
      throw abortHardware(SOFTWARE_IN_THE_WAY);
    }
    return word;
  }
}
