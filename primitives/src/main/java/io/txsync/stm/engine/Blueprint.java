package io.txsync.stm.engine;

import io.txsync.stm.StmEngine;
import java.util.function.Function;

/**
 * An engine that has been described but not made.
 *
 * @param settings what {@link #toString} adds to the name, if anything
 * @param factory makes the engine, with its metadata in the given memory
 */
public record Blueprint(
    String name, String settings, boolean isPrivatizationSafe, Function<Memory, Engine> factory)
    implements StmEngine {

  @Override
  public void install() {
    Engines.Choice.make(this);
  }

  @Override
  public String toString() {
    return settings.isEmpty() ? name : name + "[" + settings + "]";
  }
}
