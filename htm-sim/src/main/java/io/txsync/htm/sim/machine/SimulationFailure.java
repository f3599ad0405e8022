package io.txsync.htm.sim.machine;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A run that went wrong. The same simulation with the same {@link #seed} fails in the same way. */
public final class SimulationFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong. */
  public enum Kind {
    /**
     * The program threw the cause, in its set-up, on a core or in its check; or it has a data race
     * on one of the JDK's collections.
     */
    EXCEPTION,

    /** Every core that has not finished is parked for good. The message says on what. */
    DEADLOCK,

    /** No operation was completed for too long. The message says where each core is. */
    LIVELOCK,

    /** The program blocked, or used other threads, in a way that the simulator cannot follow. */
    UNSUPPORTED
  }

  private final Kind kind;
  private final long seed;

  SimulationFailure(Kind kind, long seed, String report, @Nullable Throwable cause) {
    super(kind.name().toLowerCase(Locale.ROOT) + " with seed " + seed + ": " + report, cause);
    this.kind = kind;
    this.seed = seed;
  }

  /** Returns what went wrong. */
  public Kind kind() {
    return kind;
  }

  /** Returns the seed that replays the run. */
  public long seed() {
    return seed;
  }
}
