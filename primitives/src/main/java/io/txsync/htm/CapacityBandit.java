package io.txsync.htm;

import io.txsync.htm.Budget.OnCapacity;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/** TUNER's choice of what to do on a capacity abort, by upper confidence bounds (UCB1). */
final class CapacityBandit {
  /** The counts are halved here, so that a change of workload is followed. */
  private static final int MEMORY = 4096;

  /** A sample beyond this many times the mean shows a preemption, and is cut down to it. */
  private static final int OUTLIER = 8;

  private final Map<OnCapacity, Arm> arms = new EnumMap<>(OnCapacity.class);

  CapacityBandit() {
    for (OnCapacity strategy : OnCapacity.values()) {
      arms.put(strategy, new Arm());
    }
  }

  /** Notes how long an execution that overflowed took, and returns the strategy to use next. */
  OnCapacity record(OnCapacity used, long nanos) {
    Objects.requireNonNull(arms.get(used)).add(nanos);
    double pulls = 0;
    double fastest = Double.MAX_VALUE;
    for (Map.Entry<OnCapacity, Arm> arm : arms.entrySet()) {
      if (arm.getValue().pulls == 0) {
        return arm.getKey();
      }
      pulls += arm.getValue().pulls;
      fastest = Math.min(fastest, arm.getValue().meanNanos);
    }
    OnCapacity best = used;
    double bestBound = 0;
    for (Map.Entry<OnCapacity, Arm> entry : arms.entrySet()) {
      Arm arm = entry.getValue();
      double bound = fastest / arm.meanNanos + Math.sqrt(2 * Math.log(pulls) / arm.pulls);
      if (bound > bestBound) {
        best = entry.getKey();
        bestBound = bound;
      }
    }
    if (pulls >= MEMORY) {
      arms.values().forEach(arm -> arm.pulls /= 2);
    }
    return best;
  }

  private static final class Arm {
    double pulls;
    double meanNanos;

    void add(long nanos) {
      double counted = pulls == 0 ? nanos : Math.min((double) nanos, OUTLIER * meanNanos);
      pulls++;
      meanNanos += (counted - meanNanos) / pulls;
    }
  }
}
