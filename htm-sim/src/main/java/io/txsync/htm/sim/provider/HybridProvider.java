package io.txsync.htm.sim.provider;

import io.txsync.htm.sim.HybridEngines;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.EngineProvider;
import java.util.List;
import java.util.stream.Stream;

/** Offers the hybrid engines. */
public final class HybridProvider implements EngineProvider {
  /** For {@code ServiceLoader}. */
  public HybridProvider() {}

  @Override
  public List<EngineFactory> factories() {
    return Stream.of(
            HybridEngines.hybridNorec().build(),
            HybridEngines.hybridSkyStm().build(),
            HybridEngines.phTm().build())
        .map(EngineFactory.class::cast)
        .toList();
  }
}
