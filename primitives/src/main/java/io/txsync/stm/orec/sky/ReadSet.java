package io.txsync.stm.orec.sky;

import io.txsync.internal.Backoff;
import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Words;
import io.txsync.stm.orec.LockSet;
import io.txsync.stm.snzi.Indicator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * The records that one attempt owns for reading, and the committing indicators that it has raised.
 *
 * <p>Both are the paper's SuperSNZI. A thread arrives by incrementing a counter in the record, and
 * turns to the record's tree only if others have, or if the counter proves contended.
 */
final class ReadSet {
  /** So many lost races in a row show that the record's line is contended. */
  private static final int DIRECT_TRIES = 2;

  // A note is the epoch of the arrival, above one of these.
  private static final int DIRECT = 0;
  private static final int BY_TREE = 1;

  /** The read is protected by now by write ownership, or by the committing indicator. */
  private static final int REPLACED = 2;

  private final SkyEngine engine;
  private final Words orecs;
  private final boolean snzi;
  private final LockSet reads = new LockSet();
  private final LockSet raised = new LockSet();

  /** For the entries of each list that came by a tree, by position. Most attempts have none. */
  private final Map<Integer, Indicator> readLeaves = new HashMap<>(0);

  private final Map<Integer, Indicator> raisedLeaves = new HashMap<>(0);

  ReadSet(SkyEngine engine) {
    this.engine = engine;
    this.orecs = engine.orecs;
    this.snzi = engine.settings.snzi();
  }

  int size() {
    return reads.size();
  }

  /** The position of this attempt's arrival at a record that is not owned, or -1. */
  int positionOf(int orec, long word) {
    if (!Orec.hasReaders(word)) {
      return -1;
    }
    int position = reads.lastPositionOf(orec);
    return position >= 0 && epochAt(position) == Orec.epochOf(word) ? position : -1;
  }

  /** Tries to become a reader of a record that was not owned, after so many tries that failed. */
  boolean tryArrive(int orec, long word, int failures) {
    reads.makeRoom();
    int epoch = Orec.epochOf(word);
    if (prefersTree(word, Orec.READER_TREE, failures) || Orec.READERS.isFull(word)) {
      Indicator leaf = prepareLeaf(engine.readerTrees, orec, readLeaves, reads.size());
      if (leaf.arrive(epoch)) {
        reads.push(orec, note(epoch, BY_TREE));
        return true;
      }
    }
    if (Orec.READERS.isFull(word) || !orecs.compareAndSet(orec, word, word + Orec.READERS.one())) {
      return false;
    }
    reads.push(orec, note(epoch, DIRECT));
    return true;
  }

  /** Backs off from a counter that has proved contended. */
  static void afterLostRace(int lostRaces) {
    if (lostRaces > DIRECT_TRIES) {
      Backoff.randomPause(lostRaces - DIRECT_TRIES);
    }
  }

  boolean isDirect(int position) {
    return (int) reads.noteAt(position) == DIRECT;
  }

  /**
   * Tries to move an arrival from the tree to the counter, where the attempt can tell it from other
   * readers'. The record is never without it, or a hardware transaction could write in between.
   */
  boolean tryMakeDirect(int position, long word) {
    StackRoom.require();
    if (!orecs.compareAndSet(reads.orecAt(position), word, word + Orec.READERS.one())) {
      return false;
    }
    reads.setNote(position, note(epochAt(position), DIRECT));
    leafAt(readLeaves, position).depart(epochAt(position));
    return true;
  }

  /** Notes that the attempt has taken its own arrival out of the record. */
  void replace(int position) {
    reads.setNote(position, note(epochAt(position), REPLACED));
  }

  /** Whether no writer has stolen any of the records. */
  boolean isValid() {
    for (int i = 0; i < reads.size(); i++) {
      if (isStolen(i)) {
        return false;
      }
    }
    return true;
  }

  /** The first record that a writer has stolen, or {@link TransactionContext#NO_OREC}. */
  int firstStolen() {
    for (int i = 0; i < reads.size(); i++) {
      if (isStolen(i)) {
        return reads.orecAt(i);
      }
    }
    return TransactionContext.NO_OREC;
  }

  /** As {@link #isValid}, and makes a later writer of any of the records wait for this commit. */
  boolean validateAndRaise() {
    for (int i = 0; i < reads.size(); i++) {
      if ((int) reads.noteAt(i) != REPLACED && !validateAndRaise(i)) {
        return false;
      }
    }
    return true;
  }

  /** Lowers the committing indicators. */
  void lower() {
    while (raised.size() > 0) {
      int last = raised.size() - 1;
      if (raised.noteAt(last) == DIRECT) {
        orecs.getAndAdd(raised.orecAt(last), -Orec.COMMITTERS.one());
      } else {
        StackRoom.require(); // a departure has several steps
        leafAt(raisedLeaves, last).depart(0);
      }
      raised.pop();
    }
    raised.reset();
    forget(raisedLeaves);
  }

  /** Gives up read ownership. */
  void depart() {
    while (reads.size() > 0) {
      int last = reads.size() - 1;
      if (isDirect(last)) {
        departDirectly(last);
      } else if ((int) reads.noteAt(last) == BY_TREE) {
        StackRoom.require();
        leafAt(readLeaves, last).depart(epochAt(last));
      }
      reads.pop();
    }
    reads.reset();
    forget(readLeaves);
  }

  private boolean validateAndRaise(int position) {
    int orec = reads.orecAt(position);
    boolean direct = isDirect(position);
    raised.makeRoom();
    int round = 0;
    for (int failures = direct ? 0 : DIRECT_TRIES; ; failures++) {
      long word = orecs.get(orec);
      if (!isCurrent(position, word)) {
        return false;
      }
      if ((prefersTree(word, Orec.COMMITTER_TREE, failures) || Orec.COMMITTERS.isFull(word))
          && prepareLeaf(engine.committerTrees, orec, raisedLeaves, raised.size()).arrive(0)) {
        raised.push(orec, BY_TREE);
        return isCurrent(position, orecs.get(orec)); // second, or a writer could slip in between
      }
      long swapped = word + Orec.COMMITTERS.one() - (direct ? Orec.READERS.one() : 0);
      if (Orec.COMMITTERS.isFull(word)) {
        round = Protocol.idle(round); // the tree's root is full too, which passes
      } else if (orecs.compareAndSet(orec, word, swapped)) {
        raised.push(orec, DIRECT);
        if (direct) {
          replace(position);
        }
        return true;
      } else {
        afterLostRace(failures + 1);
      }
    }
  }

  private void departDirectly(int position) {
    int orec = reads.orecAt(position);
    long word = orecs.get(orec);
    int lostRaces = 0;
    while (isCurrent(position, word)
        && !orecs.compareAndSet(orec, word, word - Orec.READERS.one())) {
      afterLostRace(++lostRaces);
      word = orecs.get(orec);
    }
  }

  private boolean prefersTree(long word, Orec.Field root, int failures) {
    return snzi && (failures >= DIRECT_TRIES || !root.isZero(word));
  }

  private boolean isStolen(int position) {
    return (int) reads.noteAt(position) != REPLACED
        && !isCurrent(position, orecs.get(reads.orecAt(position)));
  }

  private boolean isCurrent(int position, long word) {
    return Orec.epochOf(word) == epochAt(position);
  }

  private int epochAt(int position) {
    return Orec.epochOf(reads.noteAt(position));
  }

  private static long note(int epoch, int how) {
    return (long) epoch << Integer.SIZE | how;
  }

  /** Does all that could fail before an arrival at a tree. */
  private static Indicator prepareLeaf(
      Trees trees, int orec, Map<Integer, Indicator> leaves, int position) {
    Indicator leaf = trees.leafOf(orec);
    leaves.put(position, leaf);
    StackRoom.require();
    return leaf;
  }

  private static Indicator leafAt(Map<Integer, Indicator> leaves, int position) {
    return Objects.requireNonNull(leaves.get(position));
  }

  private static void forget(Map<Integer, Indicator> leaves) {
    if (!leaves.isEmpty()) {
      leaves.clear();
    }
  }
}
