package io.txsync.stm.parts;

import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import org.jspecify.annotations.Nullable;

/**
 * One change to a linked structure, with no transaction. Its search is an {@link OptimisticRead},
 * and the change is then worked out under the structure's lock. The writes are buffered and stored
 * at the end, so that running out of stack or memory halfway leaves nothing changed.
 */
public final class UnloggedEdit extends NodeEditor {
  private static final class Write {
    final TxNode<?, ?> node;
    final int index;
    final @Nullable Write previous;
    int bits;
    @Nullable Object ref;

    Write(TxNode<?, ?> node, int index, int bits, @Nullable Object ref, @Nullable Write previous) {
      this.node = node;
      this.index = index;
      this.bits = bits;
      this.ref = ref;
      this.previous = previous;
    }
  }

  private final TxCount partition;
  private final long stamp;

  /** Remembered, since a commit that fails makes the stamp valid again. */
  private boolean searchWasCut;

  private @Nullable Write last;

  /** The {@link RawMemory#filterBit} of each written word. */
  private long filter;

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
    return !searchWasCut
        && Accesses.tryWrite(
            partition,
            0,
            stamp,
            () -> {
              boolean mayWrite =
                  ownReservation instanceof Reservation own
                      ? reservations.contains(own)
                      : reservations.isFree(0, null);
              if (mayWrite) {
                change.run();
                copyToMemory();
              }
              return mayWrite;
            });
  }

  @Override
  public void add(TxCount partition, int amount) {
    countChange += amount;
  }

  @Override
  @Nullable Object readRef(TxNode<?, ?> node, int index) {
    Write written = find(node, index);
    return written == null ? RawMemory.loadRef(node, index) : written.ref;
  }

  @Override
  long readBits(TxNode<?, ?> node, int index) {
    Write written = find(node, index);
    return written == null ? RawMemory.loadBits(node, index) : written.bits;
  }

  @Override
  void write(TxNode<?, ?> node, int index, int bits, @Nullable Object ref) {
    Write written = find(node, index);
    if (written == null) {
      last = new Write(node, index, bits, ref, last);
      filter |= RawMemory.filterBit(node, index);
    } else {
      written.bits = bits;
      written.ref = ref;
    }
  }

  private @Nullable Write find(TxNode<?, ?> node, int index) {
    if ((filter & RawMemory.filterBit(node, index)) == 0) {
      return null;
    }
    Write write = last;
    while (write != null && (write.node != node || write.index != index)) {
      write = write.previous;
    }
    return write;
  }

  /** From its first store on it makes no other call; see {@code Engine.tryWrite}. */
  private void copyToMemory() {
    RawMemory.store(partition, 0, partition.peek() + countChange, null);
    for (Write write = last; write != null; write = write.previous) {
      RawMemory.store(write.node, write.index, write.bits, write.ref);
    }
  }
}
