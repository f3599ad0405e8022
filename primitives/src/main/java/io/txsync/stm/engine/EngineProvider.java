package io.txsync.stm.engine;

import java.util.List;

/** The service through which a package offers engines by name. */
public interface EngineProvider {
  /** Returns each engine with its default settings. */
  List<EngineFactory> factories();
}
