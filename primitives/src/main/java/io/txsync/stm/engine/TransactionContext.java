package io.txsync.stm.engine;

/** What a {@link Protocol} sees of the transaction that it serves. Only its thread may use it. */
public abstract class TransactionContext {
  /** For {@link #abortOver}, when no ownership record can be blamed. */
  public static final int NO_OREC = -1;

  /** For the runtime. */
  protected TransactionContext() {}

  /** What the loads so far have shown. */
  public abstract WordLog readLog();

  /** The buffered writes. */
  public abstract WriteLog writeLog();

  /** Marks the attempt as aborted by a conflict, and returns the error to throw. */
  public abstract Error abort();

  /** As {@link #abort()}, and tells a flight recording which ownership record was at issue. */
  public abstract Error abortOver(int orec);

  /** As {@link #abort()}, for a hybrid's simulated hardware attempt, which earns no priority. */
  public abstract Error abortInHardware();

  /** Counts a commit by a hybrid's simulated hardware attempt. */
  public abstract void countHardwareCommit();

  /** Whether another thread's transaction is irrevocable. A volatile read. */
  public abstract boolean isShutOut();

  /** Aborts the attempt if it {@link #isShutOut}. */
  public abstract void abortIfShutOut();

  /**
   * Defers to any priority on the written partitions, and has their sleepers woken after the
   * commit. A {@linkplain Engine#isPartitioned partitioned} engine calls it, with no lock held, and
   * does not commit to a partition that has such an attachment until it has.
   */
  public abstract void attendToAttachments();

  /**
   * Whether no function has reserved a key that is written. A partitioned engine asks under its
   * locks.
   */
  public abstract boolean areKeysFree();

  /** Waits, with no lock held, for the functions that have. It may read more. */
  public abstract void awaitKeys();

  /**
   * Saves, for each open snapshot, the values that the writes will replace. The caller holds the
   * locks of their partitions, and validates its reads afterwards.
   *
   * @return the {@link VersionClock} at a moment when just those were open, so that snapshots and
   *     large transactions agree on when the commit took effect
   */
  public abstract long saveForSnapshots();

  /** Waits, for a bounded time, while a starving transaction has priority over all of memory. */
  public abstract void deferToPriority();

  /** Whether this transaction has that priority. */
  public abstract boolean hasPriority();

  /** Whether the attempt need not succeed, and so should hold nobody up. */
  public abstract boolean isBestEffort();

  /** Whether an attempt that begins at {@code site} is the call of a map's function. */
  public abstract boolean isFunction(Class<?> site);

  /** Whether the attempt is always-abort, and so should harm no other. */
  public abstract boolean isScout();

  /**
   * Reports work that other threads' commits forced on this attempt without aborting it, in units
   * of about one memory read. A protocol that can be delayed for ever in this way must call it.
   */
  public abstract void recordDelay(int cost);

  /** Reports where a delay or an abort comes from: it is there that priority would help. */
  public abstract void recordConflictAt(Partition partition);
}
