package io.txsync.htm.sim.machine;

/** What a {@link Simulation} counts. A miss is one of a core's private cache. */
public enum Count {
  /** Calls of {@link Core#completeOperation}. */
  OPERATIONS,

  /** Attempts that committed: in hardware, in software, or as an atomic section under a lock. */
  COMMITS,

  /** Those of them that were in hardware. */
  HARDWARE_COMMITS,

  /** Always-abort attempts, which count as neither commits nor aborts. */
  SCOUTS,

  /** Hardware attempts that lost a line to another core. */
  CONFLICT_ABORTS,

  /** Hardware attempts that overflowed. */
  CAPACITY_ABORTS,

  /** Hardware attempts that gave up, as on finding a lock held. */
  EXPLICIT_ABORTS,

  /** Hardware attempts that ended for any other reason. */
  OTHER_ABORTS,

  /** Software attempts that did not commit. */
  SOFTWARE_ABORTS,

  /** Misses that the chip's shared cache served. */
  SHARED_CACHE_MISSES,

  /** Misses that took the line from another core of the chip. */
  TRANSFER_MISSES,

  /** Misses that took it from another chip. */
  REMOTE_MISSES,

  /** Misses that went to memory. */
  MEMORY_MISSES
}
