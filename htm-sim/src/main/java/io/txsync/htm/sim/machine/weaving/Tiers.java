package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Port;
import java.util.List;
import java.util.stream.Stream;

/** Whose accesses a method makes; see {@link Port#DATA}. */
public final class Tiers {
  /** The model of the hardware, whose own state is never in the simulated memory. */
  static final int NONE = -1;

  private static final String ENGINE = "io.txsync.stm.engine.";

  private static final List<String> MACHINERY =
      Stream.of(
              "stm.engine.",
              "stm.log.",
              "stm.norec.",
              "stm.orec.",
              "stm.runtime.",
              "stm.snzi.",
              "htm.core.",
              "internal.StackRoom")
          .map(name -> "io.txsync." + name)
          .toList();

  private static final List<String> LIBRARY =
      Stream.of("stm.", "htm.", "locks.", "barriers.", "internal.")
          .map(name -> "io.txsync." + name)
          .toList();

  private Tiers() {}

  static int of(Class<?> type, String method) {
    String name = type.getName();
    if (name.startsWith("io.txsync.htm.sim.line.")) {
      return NONE;
    }
    if (name.startsWith(ENGINE + "Location$")
        || name.equals(ENGINE + "Words")
        || (name.equals(ENGINE + "Location") && method.equals("store"))) {
      return Port.DATA;
    }
    if (MACHINERY.stream().anyMatch(name::startsWith)) {
      return Port.MACHINERY;
    }
    return isLibrary(name) ? Port.LIBRARY : Port.DATA;
  }

  /** Whether a class is one of the library's locks, barriers or engines, or part of one. */
  public static boolean isLibrary(String name) {
    return LIBRARY.stream().anyMatch(name::startsWith)
        && !name.startsWith("io.txsync.htm.sim.machine.");
  }
}
