package io.txsync.stm.parts;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.UndoLog;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * One change to a linked structure, with no transaction. Its search is an {@link OptimisticRead},
 * and the change is then made in place, under the structure's lock. If the stack or the heap runs
 * out halfway, it is undone before the lock is released.
 */
public final class UnloggedEdit extends NodeEditor {
  static {
    StackRoom.initialize(MethodHandles.lookup(), UndoLog.class);
  }

  private final TxCount partition;
  private final long stamp;
  private final UndoLog undoLog = new UndoLog();

  /** Remembered, since a commit that fails makes the stamp valid again. */
  private boolean searchWasCut;

  private int countChange;

  /** Starts a search under a stamp from {@link OptimisticRead#start}. */
  public UnloggedEdit(TxCount partition, long stamp) {
    this.partition = partition;
    this.stamp = stamp;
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
            partition, 0, stamp, () -> mayWrite(reservations, ownReservation) && apply(change));
  }

  @Override
  public void add(TxCount partition, int amount) {
    countChange += amount;
  }

  @Override
  @Nullable Object readRef(TxNode<?, ?> node, int index) {
    return RawMemory.loadRef(node, index);
  }

  @Override
  long readBits(TxNode<?, ?> node, int index) {
    return RawMemory.loadBits(node, index);
  }

  @Override
  void write(TxNode<?, ?> node, int index, int bits, @Nullable Object ref) {
    undoLog.store(node, index, bits, ref);
  }

  private static boolean mayWrite(Reservations reservations, @Nullable Object ownReservation) {
    return ownReservation instanceof Reservation own
        ? reservations.contains(own)
        : reservations.isFree(0, null);
  }

  private boolean apply(Runnable change) {
    undoLog.runOrUndo(
        () -> {
          change.run();
          RawMemory.store(partition, 0, partition.peek() + countChange, null);
        });
    return true;
  }
}
