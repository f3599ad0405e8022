package io.txsync.bench;

/** The ratios that the project aims for in one row, both ends included. */
record Target(double least, double most) {
  static final Target NONE = atLeast(Comparison.NO_TARGET);

  static Target atLeast(double least) {
    return new Target(least, Double.POSITIVE_INFINITY);
  }

  static Target parse(String label) {
    if (label.isEmpty()) {
      return NONE;
    }
    String[] ends = label.split("-", 2);
    double least = Double.parseDouble(ends[0]);
    return ends.length == 1 ? atLeast(least) : new Target(least, Double.parseDouble(ends[1]));
  }

  Verdict judge(Estimate estimate) {
    if (equals(NONE)) {
      return Verdict.NONE;
    }
    if (estimate.high() < least || estimate.low() > most) {
      return Verdict.MISSED;
    }
    return estimate.low() >= least && estimate.high() <= most ? Verdict.MET : Verdict.UNDECIDED;
  }

  /** Returns {@code 1.5} for a lower bound, {@code 0.93-1.07} for a range, or an empty string. */
  String label() {
    if (equals(NONE)) {
      return "";
    }
    return Double.isFinite(most) ? least + "-" + most : String.valueOf(least);
  }
}
