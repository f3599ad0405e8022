package io.txsync.stm.orec.sky;

import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.EngineProvider;
import java.util.List;

/** Offers SkySTM. */
public final class SkyProvider implements EngineProvider {
  /** For {@code ServiceLoader}. */
  public SkyProvider() {}

  @Override
  public List<EngineFactory> factories() {
    return List.of(SkySettings.DEFAULT.factory());
  }
}
