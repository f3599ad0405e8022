package io.txsync.stm.parts;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.UndoLog;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.Scratch;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * One change to a linked structure, with no transaction. Its search is an {@link OptimisticRead},
 * and the change is then made in place, under the structure's lock. If the stack or the heap runs
 * out halfway, it is undone before the lock is released.
 *
 * <p>For a <em>bulk</em> edit, the undo log would be larger than the change. So it keeps none, and
 * cannot be cut short instead: it allocates nothing under the lock, and checks for stack first.
 */
public final class UnloggedEdit extends NodeEditor implements AutoCloseable {
  static {
    StackRoom.initialize(MethodHandles.lookup(), UndoLog.class, Scratch.class);
  }

  private final UndoLog undoLog = new UndoLog();

  private final boolean isBulk;

  private @Nullable Object kept;

  /** A comparator may change another structure during the search, and needs an editor too. */
  private boolean isOpen;

  @SuppressWarnings("NullAway.Init") // set by open
  private TxCount partition;

  /** That of the search, and after a change the next one that the structure can have. */
  private long stamp;

  private boolean isKeptCurrent;

  /** Remembered, since a commit that fails makes the stamp valid again. */
  private boolean searchWasCut;

  private UnloggedEdit(boolean isBulk) {
    this.isBulk = isBulk;
  }

  /** Starts a search under a stamp from {@link OptimisticRead#start}. */
  public static UnloggedEdit open(TxCount partition, long stamp) {
    UnloggedEdit edit = (UnloggedEdit) Scratch.keptEdit();
    if (edit == null || edit.isOpen) {
      edit = new UnloggedEdit(false);
      Scratch.keepEdit(edit);
    }
    edit.isOpen = true;
    edit.isKeptCurrent &= edit.partition == partition && edit.stamp == stamp;
    edit.partition = partition;
    edit.stamp = stamp;
    edit.searchWasCut = false;
    return edit;
  }

  /**
   * Starts the search of a bulk edit, which need not be closed. Returns null in a transaction, or
   * if the engine has no lock for the partition alone.
   */
  public static @Nullable UnloggedEdit tryOpenBulk(TxCount partition) {
    long stamp = Stamps.areOffered() ? OptimisticRead.start(partition) : OptimisticRead.NONE;
    if (stamp == OptimisticRead.NONE) {
      return null;
    }
    UnloggedEdit edit = new UnloggedEdit(true);
    edit.partition = partition;
    edit.stamp = stamp;
    return edit;
  }

  /** Lets the thread's next change reuse this. */
  @Override
  public void close() {
    isOpen = false;
  }

  /** What {@link #keep} was last given, perhaps for another structure. */
  public @Nullable Object kept() {
    return kept;
  }

  /** Keeps the caller's own state, such as paths, for as long as this editor is reused. */
  public void keep(Object state) {
    kept = state;
  }

  /**
   * Whether the structure is the one of the last {@link #markKeptCurrent}, and only this editor has
   * changed it since.
   */
  public boolean isKeptCurrent() {
    return isKeptCurrent;
  }

  /** Notes that the kept state holds nothing older than this search. */
  public void markKeptCurrent() {
    isKeptCurrent = true;
  }

  /** Returns null, which ends a search, if the stamp is not valid. */
  @Override
  public <N> @Nullable N follow(TxNode<N, ?> node, int which) {
    N next = node.peekLink(which);
    if (OptimisticRead.validate(partition, stamp)) {
      return next;
    }
    searchWasCut = true;
    return null;
  }

  /** Whether the search, and all peeks since the stamp, show one committed state. */
  public boolean validate() {
    return !searchWasCut && OptimisticRead.validate(partition, stamp);
  }

  /**
   * Makes {@code change} as one atomic step. Fails if the search is not valid or another may have
   * reserved the key, and may otherwise.
   *
   * @param change reads and writes through this editor alone, and runs none of the user's code
   * @param ownReservation the caller's reservation of the key, if it has one
   */
  public boolean tryApply(
      Runnable change, Reservations reservations, @Nullable Object ownReservation) {
    // Asked first too, since a refusal under the lock spoils the stamps of all readers.
    boolean applied =
        !searchWasCut
            && mayWrite(reservations, ownReservation)
            && Accesses.tryWrite(
                partition,
                0,
                stamp,
                () ->
                    mayWrite(reservations, ownReservation) && undoLog.runOrUndo(change, partition));
    if (applied) {
      stamp += 2; // each commit adds two or more, so only this one can have led to that version
    }
    return applied;
  }

  /**
   * As {@link #tryApply}, for a bulk edit.
   *
   * @param change must not throw, allocate, or use a class that has yet to be loaded
   * @param depth how deep it recurses at most
   */
  public boolean tryApplyBulk(Runnable change, int depth, Reservations reservations) {
    try {
      StackRoom.requireBelow(depth);
    } catch (StackOverflowError noRoom) {
      return false; // the check takes several times what it proves, so a transaction may still fit
    }
    return tryApply(change, reservations, null);
  }

  @Override
  public void add(TxCount partition, int amount) {
    undoLog.addToCount(amount);
  }

  @Override
  public <N> @Nullable N link(TxNode<N, ?> node, int which) {
    return node.peekLink(which);
  }

  @Override
  public <N> void setLink(TxNode<N, ?> node, int which, @Nullable N target) {
    storeRef(node, which, target);
  }

  @Override
  public <V> void setValue(TxNode<?, V> node, @Nullable V value) {
    storeRef(node, TxNode.VALUE, value);
  }

  @Override
  public int mark(TxNode<?, ?> node) {
    return (int) RawMemory.loadBits(node, Location.OfNode.MARK);
  }

  @Override
  public void setMark(TxNode<?, ?> node, int mark) {
    if (isBulk) {
      RawMemory.store(node, Location.OfNode.MARK, mark, null);
    } else {
      undoLog.storeMark(node, mark);
    }
  }

  private void storeRef(TxNode<?, ?> node, int index, @Nullable Object ref) {
    if (isBulk) {
      RawMemory.storeRef(node, index, ref);
    } else {
      undoLog.storeRef(node, index, ref);
    }
  }

  private static boolean mayWrite(Reservations reservations, @Nullable Object ownReservation) {
    return ownReservation instanceof Reservation own
        ? reservations.contains(own)
        : reservations.isFree(0, null);
  }
}
