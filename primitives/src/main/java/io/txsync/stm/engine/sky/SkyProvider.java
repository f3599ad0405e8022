package io.txsync.stm.engine.sky;

import io.txsync.stm.engine.Blueprint;
import io.txsync.stm.engine.EngineProvider;
import java.util.List;

/** Offers SkySTM. */
public final class SkyProvider implements EngineProvider {
  /** For {@code ServiceLoader}. */
  public SkyProvider() {}

  @Override
  public List<Blueprint> blueprints() {
    return List.of(SkySettings.DEFAULT.blueprint());
  }
}
