package io.txsync.stm.snzi;

/**
 * A count that only has to tell whether it is zero, and that a reset can empty. A reset starts a
 * new <em>epoch</em>, after which arrivals and departures of the old one have no effect.
 */
public interface Indicator {
  /** Adds one. Returns false, having done nothing, if {@code epoch} is over or there is no room. */
  boolean arrive(int epoch);

  /** Undoes a successful {@link #arrive}. */
  void depart(int epoch);

  /** Whether {@code epoch} is still the present one. */
  boolean isCurrent(int epoch);
}
