package io.txsync.stm.engine;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An engine that has been described but not made. */
public class EngineFactory {
  private final String name;
  private final String settings;
  private final boolean privatizationSafe;
  private final Function<Memory, Engine> constructor;

  /**
   * Describes an engine.
   *
   * @param settings what {@link #toString} adds to the name, if anything
   */
  public EngineFactory(
      String name,
      String settings,
      boolean privatizationSafe,
      Function<Memory, Engine> constructor) {
    this.name = name;
    this.settings = settings;
    this.privatizationSafe = privatizationSafe;
    this.constructor = constructor;
  }

  /** For a subclass that gives {@code original} the public face of an engine. */
  protected EngineFactory(EngineFactory original) {
    this(original.name, original.settings, original.privatizationSafe, original.constructor);
  }

  /** The name, which all of an engine's variants share. */
  public final String name() {
    return name;
  }

  /** As {@code StmEngine.isPrivatizationSafe}. */
  public final boolean isPrivatizationSafe() {
    return privatizationSafe;
  }

  /** Makes the engine, with its metadata in {@code memory}. */
  public final Engine create(Memory memory) {
    return constructor.apply(memory);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof EngineFactory factory && constructor.equals(factory.constructor);
  }

  @Override
  public final int hashCode() {
    return constructor.hashCode();
  }

  @Override
  public final String toString() {
    return settings.isEmpty() ? name : name + "[" + settings + "]";
  }
}
