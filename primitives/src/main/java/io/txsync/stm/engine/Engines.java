package io.txsync.stm.engine;

import io.txsync.stm.StmEngine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The engine of this process. It is fixed by the first use of {@link #CURRENT}. */
public final class Engines {
  /** A constant, so that the JIT binds calls to it directly and other engines cost nothing. */
  static final Engine CURRENT = Choice.settle().factory().apply(Memory.PLAIN);

  private Engines() {}

  /** Finds and chooses engines. It is a class apart, so that using it fixes nothing. */
  public static final class Choice {
    /** The default. */
    public static final Blueprint NOREC =
        new Blueprint("norec", "", true, memory -> new NorecEngine());

    /** One transaction at a time. */
    public static final Blueprint GLOBAL_LOCK =
        new Blueprint("global-lock", "", true, memory -> new GlobalLock());

    private static final AtomicReference<@Nullable Blueprint> CHOSEN = new AtomicReference<>();

    private Choice() {}

    /** Every engine on the class path or the module path. */
    public static List<Blueprint> all() {
      List<Blueprint> all = new ArrayList<>(List.of(NOREC, GLOBAL_LOCK));
      for (EngineProvider provider :
          ServiceLoader.load(EngineProvider.class, EngineProvider.class.getClassLoader())) {
        all.addAll(provider.blueprints());
      }
      all.sort(Comparator.comparing(Blueprint::name));
      return all;
    }

    /** As {@link StmEngine#named}. */
    public static Blueprint named(String name) {
      if (name.equals(NOREC.name())) {
        return NOREC; // with no search of the class path
      }
      for (Blueprint blueprint : all()) {
        if (blueprint.name().equals(name)) {
          return blueprint;
        }
      }
      List<String> known = StmEngine.names();
      throw new IllegalArgumentException(
          "unknown txsync.engine '"
              + name
              + "'; the engines are "
              + String.join(", ", known)
              + (known.contains("phtm") ? "" : " (the hybrid ones need txsync-htm-sim)"));
    }

    /** Returns the choice, which the system property makes now if nothing has. */
    public static Blueprint settle() {
      if (CHOSEN.get() == null) {
        CHOSEN.compareAndSet(null, named(System.getProperty("txsync.engine", NOREC.name())));
      }
      return Objects.requireNonNull(CHOSEN.get());
    }

    static void make(Blueprint blueprint) {
      Blueprint earlier = CHOSEN.compareAndExchange(null, blueprint);
      if (earlier != null && !earlier.equals(blueprint)) {
        throw new IllegalStateException(
            "cannot install "
                + blueprint
                + ": "
                + earlier
                + " already serves this process; install an engine before any cell is used");
      }
    }
  }
}
