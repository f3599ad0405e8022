package io.txsync.stm.runtime;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.EngineProvider;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.norec.GlobalLock;
import io.txsync.stm.norec.NorecEngine;
import io.txsync.stm.norec.PartitionedEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The engine of this process. It is fixed by the first use of {@link #CURRENT}. */
public final class Engines {
  /** A constant, so that the JIT binds calls to it directly and other engines cost nothing. */
  static final Engine CURRENT = Choice.settle().create(Memory.PLAIN);

  private Engines() {}

  /** Finds and chooses engines. It is a class apart, so that using it fixes nothing. */
  public static final class Choice {
    /** The default. */
    public static final EngineFactory NOREC_PARTITIONED =
        new EngineFactory("norec-partitioned", "", true, memory -> new PartitionedEngine());

    /** NOrec as published. */
    public static final EngineFactory NOREC =
        new EngineFactory("norec", "", true, memory -> new NorecEngine());

    /** One transaction at a time. */
    public static final EngineFactory GLOBAL_LOCK =
        new EngineFactory("global-lock", "", true, memory -> new GlobalLock());

    private static final List<EngineFactory> BUILT_IN =
        List.of(NOREC_PARTITIONED, NOREC, GLOBAL_LOCK);

    private static final AtomicReference<@Nullable EngineFactory> CHOSEN = new AtomicReference<>();

    private Choice() {}

    /** The names of the engines on the class path or the module path, in order. */
    public static List<String> names() {
      return all().stream().map(EngineFactory::name).sorted().toList();
    }

    /** As {@code StmEngine.named}. */
    public static EngineFactory named(String name) {
      EngineFactory found = find(name, BUILT_IN); // first, with no search of the class path
      if (found == null) {
        found = find(name, all());
      }
      if (found != null) {
        return found;
      }
      List<String> known = names();
      throw new IllegalArgumentException(
          "unknown txsync.engine '"
              + name
              + "'; the engines are "
              + String.join(", ", known)
              + (known.contains("phtm") ? "" : " (the hybrid ones need txsync-htm-sim)"));
    }

    /** Returns the choice, which the system property makes now if nothing has. */
    public static EngineFactory settle() {
      if (CHOSEN.get() == null) {
        CHOSEN.compareAndSet(
            null, named(System.getProperty("txsync.engine", NOREC_PARTITIONED.name())));
      }
      return Objects.requireNonNull(CHOSEN.get());
    }

    /** As {@code StmEngine.install}. */
    public static void make(EngineFactory factory) {
      EngineFactory earlier = CHOSEN.compareAndExchange(null, factory);
      if (earlier != null && !earlier.equals(factory)) {
        throw new IllegalStateException(
            "cannot install "
                + factory
                + ": "
                + earlier
                + " already serves this process; install an engine before any cell is used");
      }
    }

    private static List<EngineFactory> all() {
      List<EngineFactory> all = new ArrayList<>(BUILT_IN);
      for (EngineProvider provider :
          ServiceLoader.load(EngineProvider.class, EngineProvider.class.getClassLoader())) {
        all.addAll(provider.factories());
      }
      return all;
    }

    private static @Nullable EngineFactory find(String name, List<EngineFactory> factories) {
      for (EngineFactory factory : factories) {
        if (factory.name().equals(name)) {
          return factory;
        }
      }
      return null;
    }
  }
}
