package io.txsync.stm;

import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.orec.sky.SkySettings;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Chooses a variant of SkySTM (Lev et al., "Anatomy of a Scalable Software Transactional Memory").
 *
 * <pre>{@code
 * StmEngine.skyStm().contentionManager(StandardManager.SIZE.withBackOff()).build().install();
 * }</pre>
 */
public final class SkyStmBuilder {
  private boolean eager = SkySettings.DEFAULT.eager();
  private boolean snzi = SkySettings.DEFAULT.snzi();
  private boolean privatization = SkySettings.DEFAULT.privatization();
  private Supplier<? extends ContentionManager> managers = SkySettings.DEFAULT.managers();

  SkyStmBuilder() {}

  /** Whether a word is acquired when it is written, which is the default, or at the commit. */
  public SkyStmBuilder eagerAcquisition(boolean on) {
    eager = on;
    return this;
  }

  /** Whether contended readers use a {@link Snzi} tree, which is the default, or one counter. */
  public SkyStmBuilder snzi(boolean on) {
    snzi = on;
    return this;
  }

  /** Whether the engine {@linkplain StmEngine#isPrivatizationSafe privatizes}, as by default. */
  public SkyStmBuilder privatization(boolean on) {
    privatization = on;
    return this;
  }

  /** Sets what makes each thread's manager. By default the requester wins, after backing off. */
  public SkyStmBuilder contentionManager(Supplier<? extends ContentionManager> factory) {
    managers = Objects.requireNonNull(factory, "factory");
    return this;
  }

  /** Returns the variant. */
  public StmEngine build() {
    return NamedEngine.of(new SkySettings(eager, snzi, privatization, managers).factory());
  }
}
