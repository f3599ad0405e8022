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
 */
public final class UnloggedEdit extends NodeEditor implements AutoCloseable {
  static {
    StackRoom.initialize(MethodHandles.lookup(), UndoLog.class, Scratch.class);
  }

  private final UndoLog undoLog = new UndoLog();
  private final Object[] path = new Object[USUAL_DEPTH];
  private final Object[][] pathsToEnds = {new Object[USUAL_DEPTH], new Object[USUAL_DEPTH]};
  private final int[] knownDepths = new int[2];

  /** The stamp of {@link #partition} under which the known depths hold. */
  private long depthsStamp = OptimisticRead.NONE;

  /** A comparator may change another structure during the search, and needs an editor too. */
  private boolean isOpen;

  @SuppressWarnings("NullAway.Init") // set by open
  private TxCount partition;

  private long stamp;

  /** Remembered, since a commit that fails makes the stamp valid again. */
  private boolean searchWasCut;

  private UnloggedEdit() {}

  /** Starts a search under a stamp from {@link OptimisticRead#start}. */
  public static UnloggedEdit open(TxCount partition, long stamp) {
    UnloggedEdit edit = (UnloggedEdit) Scratch.keptEdit();
    if (edit == null || edit.isOpen) {
      edit = new UnloggedEdit();
      Scratch.keepEdit(edit);
    }
    edit.isOpen = true;
    if (edit.partition != partition || edit.depthsStamp != stamp) {
      edit.knownDepths[0] = 0;
      edit.knownDepths[1] = 0;
    }
    edit.partition = partition;
    edit.stamp = stamp;
    edit.searchWasCut = false;
    return edit;
  }

  /** Lets the thread's next change reuse this. */
  @Override
  public void close() {
    isOpen = false;
  }

  @Override
  public Object[] newPath() {
    return path;
  }

  @Override
  public Object[] pathToEnd(int end) {
    return pathsToEnds[end];
  }

  @Override
  public int knownDepth(int end) {
    return knownDepths[end];
  }

  /**
   * A version goes up by two or more with each commit, so the next one can only be this change's.
   * The nodes that are kept are in their places whether or not the change is then undone.
   */
  @Override
  public void keepPath(int end, int depth, boolean sparesOtherEnd) {
    knownDepths[end] = depth < USUAL_DEPTH ? depth : USUAL_DEPTH;
    if (!sparesOtherEnd) {
      knownDepths[1 - end] = 0;
    }
    depthsStamp = stamp + 2;
  }

  /** Returns null, which ends a search, if the stamp is not valid. */
  @Override
  public <N extends TxNode<N, ?>> @Nullable N follow(N node, int which) {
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
    return !searchWasCut
        && mayWrite(reservations, ownReservation)
        && Accesses.tryWrite(
            partition,
            0,
            stamp,
            () -> mayWrite(reservations, ownReservation) && undoLog.runOrUndo(change, partition));
  }

  @Override
  public void add(TxCount partition, int amount) {
    undoLog.addToCount(amount);
  }

  @Override
  public <N extends TxNode<N, ?>> @Nullable N link(N node, int which) {
    return node.peekLink(which);
  }

  @Override
  public <N extends TxNode<N, ?>> void setLink(N node, int which, @Nullable N target) {
    undoLog.storeRef(node, which, target);
  }

  @Override
  public <V> void setValue(TxNode<?, V> node, @Nullable V value) {
    undoLog.storeRef(node, TxNode.VALUE, value);
  }

  @Override
  public boolean flag(TxNode<?, ?> node) {
    return RawMemory.loadBits(node, Location.OfNode.MARK) != 0;
  }

  @Override
  public void setFlag(TxNode<?, ?> node, boolean flag) {
    undoLog.storeMark(node, flag);
  }

  private static boolean mayWrite(Reservations reservations, @Nullable Object ownReservation) {
    return ownReservation instanceof Reservation own
        ? reservations.contains(own)
        : reservations.isFree(0, null);
  }
}
