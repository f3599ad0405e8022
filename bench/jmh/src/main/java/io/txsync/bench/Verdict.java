package io.txsync.bench;

import java.util.Locale;

/** How an interval stands to a {@link Target}. */
enum Verdict {
  /** Every ratio in the interval meets the target. */
  MET,

  /** No ratio in the interval meets the target. */
  MISSED,

  /** Some ratios in the interval meet the target, and some do not. */
  UNDECIDED,

  /** The row has no target. */
  NONE;

  static Verdict parse(String label) {
    return label.isEmpty() ? NONE : valueOf(label.toUpperCase(Locale.ROOT));
  }

  String label() {
    return this == NONE ? "" : name().toLowerCase(Locale.ROOT);
  }
}
