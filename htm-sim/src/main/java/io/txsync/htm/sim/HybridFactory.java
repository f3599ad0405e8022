package io.txsync.htm.sim;

import io.txsync.stm.StmEngine;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.runtime.Engines;
import java.util.function.Function;

/** The public face of a hybrid engine's factory. */
final class HybridFactory extends EngineFactory implements StmEngine {
  HybridFactory(
      String name,
      String settings,
      boolean privatizationSafe,
      Function<Memory, Engine> constructor) {
    super(name, settings, privatizationSafe, constructor);
  }

  @Override
  public void install() {
    Engines.Choice.make(this);
  }
}
