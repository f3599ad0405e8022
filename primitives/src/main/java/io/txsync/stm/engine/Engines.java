package io.txsync.stm.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;

/** Chooses the engine of this process. */
final class Engines {
  /** A constant, so that the JIT binds calls to it directly and other engines cost nothing. */
  static final Engine CURRENT = named(System.getProperty("txsync.engine", NorecEngine.NAME));

  private Engines() {}

  static Engine named(String name) {
    if (name.equals(NorecEngine.NAME)) {
      return new NorecEngine();
    }
    List<String> known = new ArrayList<>(List.of(NorecEngine.NAME));
    for (Engine engine : ServiceLoader.load(Engine.class, Engine.class.getClassLoader())) {
      if (engine.name().equals(name)) {
        return engine;
      }
      known.add(engine.name());
    }
    throw new IllegalArgumentException(
        "unknown txsync.engine '" + name + "'; the engines are " + String.join(", ", known));
  }
}
