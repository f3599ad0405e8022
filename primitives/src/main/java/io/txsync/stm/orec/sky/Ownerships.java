package io.txsync.stm.orec.sky;

import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.Words;
import io.txsync.stm.orec.LockSet;
import io.txsync.stm.orec.Referee;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The records that one attempt owns for writing, and the status on which they all depend. */
final class Ownerships {
  private final SkyEngine engine;
  private final Words orecs;
  private final LockSet owned = new LockSet();

  /** The slot of the last attempt that had one, which is likely to be free and in the cache. */
  private @Nullable Owner owner;

  private boolean hasSlot;

  /** Whether readers have been stolen from, and the counter has yet to tell them. */
  private boolean stole;

  Ownerships(SkyEngine engine) {
    this.engine = engine;
    this.orecs = engine.orecs;
  }

  /** Takes a slot, unless the attempt has one. */
  void claimSlot(int state, Referee referee) {
    if (hasSlot) {
      return;
    }
    if (owner == null || !owner.tryClaim(state)) {
      owner = engine.owners.claim(state);
    }
    hasSlot = true;
    if (owner.referee != referee) {
      owner.referee = referee;
    }
  }

  boolean isMine(long word) {
    return hasSlot && Orec.isOwnedBy(word, owner().slot);
  }

  boolean isAborted() {
    return hasSlot && owner().state() == Owner.ABORTED;
  }

  /** Whether this attempt, and not an attacker, has settled its fate. */
  boolean tryDecide(int state) {
    return !hasSlot || owner().tryDecide(owner().status(), state);
  }

  /**
   * Tries to acquire a record that is not owned.
   *
   * @param others {@code word} without this attempt's own arrival
   */
  boolean tryAcquire(int orec, long word, long others) {
    owned.makeRoom();
    if (!orecs.compareAndSet(orec, word, Orec.acquired(others, owner().slot))) {
      return false;
    }
    owned.push(orec, 0);
    stole |= Orec.hasReaders(others);
    return true;
  }

  /** Announces any steal, and tells whether nobody else has since the counter was {@code seen}. */
  boolean announceSteals(long seen) {
    if (!stole) {
      return engine.conflicts.get() == seen;
    }
    boolean undisturbed = engine.announceSteal(seen);
    stole = false;
    return undisturbed;
  }

  /** Waits for the writers that read these records, and may still be storing. */
  void awaitCommitters() {
    for (int i = 0; i < owned.size(); i++) {
      int round = 0;
      while (Orec.hasCommitters(orecs.get(owned.orecAt(i)))) {
        round = Protocol.idle(round);
      }
    }
  }

  /** Releases the records that no attacker has, and then the slot. */
  void release() {
    if (!hasSlot) {
      return;
    }
    if (stole) {
      announceSteals(0); // the next writer, in hardware perhaps, will see no trace of the readers
    }
    while (owned.size() > 0) {
      int orec = owned.orecAt(owned.size() - 1);
      long word = orecs.get(orec);
      if (!isMine(word) || orecs.compareAndSet(orec, word, Orec.released(word))) {
        owned.pop();
      }
    }
    owned.reset();
    owner().free();
    hasSlot = false;
  }

  private Owner owner() {
    return Objects.requireNonNull(owner);
  }
}
