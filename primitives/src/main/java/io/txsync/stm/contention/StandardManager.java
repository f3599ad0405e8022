package io.txsync.stm.contention;

import java.util.function.Supplier;

/**
 * The managers of Shriraman and Dwarkadas. Each constant makes ones that decide at once, and {@link
 * #withBackOff} ones that wait first. Where two rank the same, the attacker wins.
 */
public enum StandardManager implements Supplier<ContentionManager> {
  /** The attacker aborts the enemy, as in Rock and TSX. */
  REQUESTER_WINS,

  /** The attacker aborts itself. */
  REQUESTER_LOSES,

  /** The attacker wins if it is committing, and otherwise loses. It is for lazy detection. */
  COMMITTER_WINS,

  /** The transaction that first began wins. Every transaction increments one shared counter. */
  AGE,

  /** The transaction that has made more reads wins, counting those of its aborted attempts. */
  SIZE,

  /** The transaction that has been aborted more often wins. */
  ABORTS;

  @Override
  public ContentionManager get() {
    return new ElectingManager(this, false);
  }

  /**
   * Returns this policy with randomized back-off. The attacker stalls for some 16 microseconds in
   * the hope that the enemy finishes, and pauses before it starts again after an abort. It does not
   * stall where that cannot help: if the enemy is stalled too, if both have written and it is
   * committing, or if it is the older under {@link #AGE}.
   */
  public Supplier<ContentionManager> withBackOff() {
    return new BackingOff(this);
  }

  private record BackingOff(StandardManager policy) implements Supplier<ContentionManager> {
    @Override
    public ContentionManager get() {
      return new ElectingManager(policy, true);
    }

    @Override
    public String toString() {
      return policy + " with back-off";
    }
  }
}
