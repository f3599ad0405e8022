package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.HybridNorecBuilder.Form;
import io.txsync.htm.sim.HybridNorecBuilder.SoftwareFilter;
import io.txsync.htm.sim.HybridNorecBuilder.Subscription;
import io.txsync.htm.sim.line.BusMemory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.snzi.CountingIndicator;
import io.txsync.stm.snzi.Indicator;
import io.txsync.stm.snzi.SnziTree;
import org.jspecify.annotations.Nullable;

/** Hybrid NOrec (Dalessandro et al.): the metadata that its two kinds of transaction share. */
public final class HybridNorec extends HybridEngine {
  /** A variant; {@code HybridNorecBuilder} explains the settings. */
  public record Settings(
      Form form,
      int counters,
      boolean adaptsCounters,
      Subscription subscription,
      SoftwareFilter softwareFilter,
      boolean readOnlyFilter) {}

  final Settings settings;
  final CommitClock clock;
  final CounterTuner tuner;

  /** The paper's sw_exists, which is zero while no software attempt runs. */
  final Word softwareExists;

  private final CountingIndicator softwareCount;
  private final SnziTree softwareTree;

  /** Makes the engine. */
  public HybridNorec(HardwareUse use, Settings settings, BusMemory memory) {
    super(use, memory);
    this.settings = settings;
    int most =
        switch (settings.form()) {
          case NAIVE -> 0;
          case TWO_LOCATION -> 1;
          case P_COUNTER -> settings.counters();
        };
    boolean adapts = settings.adaptsCounters() && most > 1;
    this.clock = new CommitClock(memory, adapts ? 1 : most, most);
    this.tuner = new CounterTuner(clock, adapts);
    this.softwareExists = new Word(memory);
    this.softwareCount = new CountingIndicator(softwareExists);
    this.softwareTree = new SnziTree(softwareCount);
  }

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new NorecHardwarePath(transaction, this);
  }

  /** Where the calling thread's software attempt shows that it exists, if it has to. */
  @Nullable Indicator softwareIndicator() {
    return switch (settings.softwareFilter()) {
      case NONE -> null;
      case COUNTER -> softwareCount;
      case SNZI -> softwareTree.leaf();
    };
  }
}
