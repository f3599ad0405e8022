package io.txsync.stm.contention;

/**
 * Referees one thread's conflicts (Shriraman and Dwarkadas, "Refereeing Conflicts in Transactional
 * Memory Systems"). The transaction that notices a conflict is the <em>attacker</em>, and its
 * manager decides. {@link StandardManager} has the paper's.
 *
 * <pre>{@code
 * class ReadersFirst implements ContentionManager {
 *   public Action onReadWrite(Conflict c) { return Action.ABORT_OTHER; }
 *   public Action onWriteRead(Conflict c) { return c.stalls() < 8 ? Action.WAIT : Action.ABORT_SELF; }
 *   public Action onWriteWrite(Conflict c) { return Action.ABORT_OTHER; }
 * }
 * }</pre>
 *
 * <p>Each instance is used by one thread at a time, and may be replaced between transactions. Its
 * methods must not block, throw or touch cells. Whatever it answers, transactions stay atomic, and
 * those of {@code Stm} commit in the end: waits are bounded, and a starving one overrules it.
 */
public interface ContentionManager {
  /** What the attacker does about a conflict. */
  enum Action {
    /** Abandons its own attempt. */
    ABORT_SELF,

    /** Aborts the enemy and goes on. */
    ABORT_OTHER,

    /**
     * Stalls for a random time, which grows with each stall, and asks again if the conflict is
     * still there. After 32 stalls it aborts itself.
     */
    WAIT
  }

  /**
   * One side of a conflict.
   *
   * @param priority its manager's {@link #priority} when its attempt began
   * @param reads how many reads its thread has made since its last commit, in all its attempts
   * @param isStalled whether it is waiting on a conflict of its own
   */
  record Contender(long priority, long reads, boolean isStalled) {
    /** SkySTM's readers, of which a writer knows only that there are some. They rank lowest. */
    public static final Contender UNKNOWN_READERS = new Contender(Long.MIN_VALUE, 0, false);
  }

  /**
   * A conflict as the attacker finds it.
   *
   * @param stalls how often it has stalled for this access or commit already
   * @param atCommit whether it is committing, and not making an access
   */
  record Conflict(Contender attacker, Contender enemy, int stalls, boolean atCommit) {}

  /** The attacker wants to read what the enemy has written. */
  Action onReadWrite(Conflict conflict);

  /** The attacker wants to write what the enemy has read. */
  Action onWriteRead(Conflict conflict);

  /** The attacker wants to write what the enemy has written. */
  Action onWriteWrite(Conflict conflict);

  /** Whether an attempt may start. If not, it stalls and asks again, up to 32 times. */
  default boolean canBegin() {
    return true;
  }

  /** Returns what other managers see of this one. It is asked after each {@link #onBegin}. */
  default long priority() {
    return 0;
  }

  /** An attempt is starting. */
  default void onBegin() {}

  /** The attempt is about to try to commit. */
  default void onCommit() {}

  /** The attempt has committed. */
  default void onCommitted() {}

  /** The attempt has ended without committing, for any reason. */
  default void onAborted() {}

  /** The attempt is about to stall on a conflict. */
  default void onStall() {}
}
