package io.txsync.stm;

import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.runtime.Engines;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The public face of an engine's factory. */
final class NamedEngine extends EngineFactory implements StmEngine {
  private static final AtomicReference<@Nullable StmEngine> CURRENT = new AtomicReference<>();

  private NamedEngine(EngineFactory original) {
    super(original);
  }

  static StmEngine of(EngineFactory factory) {
    return factory instanceof StmEngine engine ? engine : new NamedEngine(factory);
  }

  /** The same object each time. */
  static StmEngine current() {
    if (CURRENT.get() == null) {
      CURRENT.compareAndSet(null, of(Engines.Choice.settle()));
    }
    return Objects.requireNonNull(CURRENT.get());
  }

  @Override
  public void install() {
    Engines.Choice.make(this);
  }
}
