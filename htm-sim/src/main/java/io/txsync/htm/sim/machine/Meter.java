package io.txsync.htm.sim.machine;

import java.util.EnumMap;
import java.util.Map;

/** Counts what happens between the end of the warm-up and the end of the measurement. */
final class Meter {
  private enum Stage {
    WARMING,
    MEASURING,
    OVER
  }

  private final Simulation settings;
  private final Map<Count, Long> counts = new EnumMap<>(Count.class);
  private Stage stage;
  private long stageStart;
  private long operations;
  private long cycles;

  /** When an operation was last completed, or a core finished. */
  private long lastProgress;

  Meter(Simulation settings) {
    this.settings = settings;
    this.stage = settings.warmUpOperations == 0 ? Stage.MEASURING : Stage.WARMING;
    for (Count count : Count.values()) {
      counts.put(count, 0L);
    }
  }

  void count(Count what) {
    if (stage == Stage.MEASURING) {
      counts.merge(what, 1L, Long::sum);
    }
  }

  void completeOperation(long now) {
    noteProgress(now);
    if (isRunning(now)) {
      count(Count.OPERATIONS);
      operations++;
      if (operations
          == (stage == Stage.WARMING ? settings.warmUpOperations : settings.operations)) {
        nextStage(now);
      }
    }
  }

  void noteProgress(long now) {
    lastProgress = Math.max(lastProgress, now);
  }

  /** The time after which the run is in a livelock. */
  long deadline() {
    return lastProgress + Math.min(settings.patience, Long.MAX_VALUE / 4);
  }

  boolean isRunning(long now) {
    while (stage != Stage.OVER && now - stageStart >= settings.maxCycles) {
      nextStage(stageStart + settings.maxCycles);
    }
    return stage != Stage.OVER;
  }

  /** Called when every core has finished. */
  Result result() {
    if (isRunning(lastProgress) && stage == Stage.MEASURING) {
      nextStage(lastProgress);
    }
    return new Result(cycles, counts);
  }

  private void nextStage(long now) {
    if (stage == Stage.MEASURING) {
      cycles = now - stageStart;
    }
    stage = stage == Stage.WARMING ? Stage.MEASURING : Stage.OVER;
    stageStart = now;
    operations = 0;
  }
}
