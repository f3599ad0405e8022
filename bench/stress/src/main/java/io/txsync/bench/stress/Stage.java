package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Catalog;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.stm.StmEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** What one child JVM runs: an engine, and the workloads that go with it. */
record Stage(String name) {
  private static final String DEFAULT_ENGINE = "norec-partitioned";

  /** The default engine beside the cache-line model, which would slow its own stage. */
  private static final String CACHE_LINE = "cache-line";

  /** Lists the stages, with the long one last, so that it takes up what the others leave. */
  static List<Stage> all() {
    List<String> names = new ArrayList<>(StmEngine.names());
    names.remove(DEFAULT_ENGINE);
    names.addAll(List.of(CACHE_LINE, DEFAULT_ENGINE));
    return names.stream().map(Stage::new).toList();
  }

  /** Returns its claim on the time. The engine that users run gets as much as all the others. */
  int weight() {
    return name.equals(DEFAULT_ENGINE) ? StmEngine.names().size() : 1;
  }

  /** Lists the workloads in whose {@code stage/workload} the pattern is found. */
  List<Catalog.Entry> workloads(Pattern only) {
    return Catalog.all(name.equals(CACHE_LINE)).stream()
        .filter(entry -> only.matcher(name + "/" + entry.name()).find())
        .toList();
  }

  /** Returns the engine. A hybrid gets hardware that also aborts for no reason. */
  StmEngine engine(long seed) {
    HtmProfile flaky = HtmProfile.tsx().toBuilder().spuriousAborts(0.01, seed).build();
    return switch (name) {
      case CACHE_LINE -> StmEngine.named(DEFAULT_ENGINE);
      case "hybrid-norec" -> HybridEngines.hybridNorec().htm(flaky).build();
      case "hybrid-skystm" -> HybridEngines.hybridSkyStm().htm(flaky).build();
      case "phtm" -> HybridEngines.phTm().htm(flaky).build();
      default -> StmEngine.named(name);
    };
  }
}
