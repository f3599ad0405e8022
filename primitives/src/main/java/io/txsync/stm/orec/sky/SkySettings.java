package io.txsync.stm.orec.sky;

import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.contention.StandardManager;
import io.txsync.stm.engine.EngineFactory;
import java.util.function.Supplier;

/** A variant of SkySTM; {@code SkyStmBuilder} explains the settings. */
public record SkySettings(
    boolean eager,
    boolean snzi,
    boolean privatization,
    Supplier<? extends ContentionManager> managers) {

  /** What the paper measures. */
  public static final SkySettings DEFAULT =
      new SkySettings(true, true, true, StandardManager.REQUESTER_WINS.withBackOff());

  /** Describes the engine. */
  public EngineFactory factory() {
    String settings =
        "eagerAcquisition=%s, snzi=%s, privatization=%s, contentionManager=%s"
            .formatted(eager, snzi, privatization, managers);
    return new EngineFactory(
        "skystm", settings, privatization, memory -> new SkyEngine(this, memory));
  }
}
