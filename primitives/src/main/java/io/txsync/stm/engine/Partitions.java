package io.txsync.stm.engine;

import io.txsync.internal.StackRoom;
import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The operations on a {@link Partition}.
 *
 * <p>A reader takes an even sequence, loads words, and {@linkplain #validate validates}. The first
 * step is a volatile read of what the last writer released, so the reader sees all of that commit.
 * A writer has a store fence between locking and storing, and a reader a load fence between loading
 * and validating. So a reader that loaded any value of a later commit also sees that commit's lock,
 * and throws the value away.
 */
public final class Partitions {
  private static final VarHandle SEQUENCE =
      VarHandles.field(MethodHandles.lookup(), Partition.class, "sequence", long.class);
  private static final VarHandle ATTACHMENTS =
      VarHandles.field(MethodHandles.lookup(), Partition.class, "attachments", Attachment[].class);

  private static final Attachment[] NONE = {};

  /** The sequence during {@link #tryWrite}. */
  static final long LOCKED_WITHOUT_LOG = -1;

  static {
    // Loading a class and the first use of an access mode allocate: not while a lock is held.
    StackRoom.initialize(MethodHandles.lookup(), RawMemory.class);
    Partition unshared = new Stripe();
    tryLock(unshared, 0, LOCKED_WITHOUT_LOG);
    unlock(unshared, 0);
  }

  private Partitions() {}

  /** The partition of a word. */
  public static Partition of(Location location, int index) {
    return location.partitionOf(index);
  }

  /** As {@link #of}, for a word of an array. */
  public static Stripe stripeOf(Location.OfArray array, int index) {
    return array.stripes[index >>> array.stripeShift];
  }

  /** The position of a word's stripe in {@link #stripesOf}. */
  public static int stripeNumber(Location.OfArray array, int index) {
    return index >>> array.stripeShift;
  }

  /** The stripes of an array, in order. The caller must not change the result. */
  public static Stripe[] stripesOf(Location.OfArray array) {
    return array.stripes;
  }

  /**
   * Returns a number that no node has yet, and that later ones reach. The caller holds the lock.
   */
  public static long startGeneration(NodePartition partition) {
    long number = partition.generation.number() + 1;
    partition.generation = new NodePartition.Generation(partition, number);
    return number;
  }

  /** See {@link #startGeneration}. */
  public static long generationOf(Location.OfNode node) {
    return node.generation.number();
  }

  /** Whether a sequence is that of a locked partition. */
  public static boolean isLocked(long sequence) {
    return (sequence & 1) != 0;
  }

  /** A volatile read. */
  public static long sequenceOf(Partition partition) {
    return partition.sequence;
  }

  /** Waits until no commit holds the partition, and returns its version. */
  public static long awaitVersion(Partition partition) {
    long sequence = partition.sequence;
    return isLocked(sequence) ? awaitUnlock(partition) : sequence;
  }

  /** Whether the words that the caller has loaded since it saw {@code version} belong to that. */
  public static boolean validate(Partition partition, long version) {
    VarHandle.acquireFence(); // those loads may not move below the next one
    return partition.sequence == version;
  }

  /** Locks with an odd {@code token}, if the partition is at {@code version}. */
  public static boolean tryLock(Partition partition, long version, long token) {
    return SEQUENCE.compareAndSet(partition, version, token);
  }

  /** Unlocks at {@code version}, and publishes the holder's stores. */
  public static void unlock(Partition partition, long version) {
    SEQUENCE.setRelease(partition, version);
  }

  /**
   * As {@link Engine#tryWrite}, under the partition's own lock.
   *
   * @param save null, or else as {@link TransactionContext#saveForSnapshots} for the words that
   *     {@code stores} writes, in which case snapshots are no obstacle
   */
  public static boolean tryWrite(
      Partition partition, long version, @Nullable LongSupplier save, BooleanSupplier stores) {
    if (!tryLock(partition, version, LOCKED_WITHOUT_LOG)) {
      return false;
    }
    long next = version;
    try {
      if (save == null
          ? Modes.any() || (hasAttachments(partition) && needsAttention(partition))
          : Modes.anyButSnapshots() || needsPreparation(partition)) {
        return false;
      }
      long time = save == null ? VersionClock.read() : save.getAsLong();
      next = VersionClock.versionAfter(version, time);
      VarHandle.storeStoreFence(); // no data store may become visible before the lock, or a save
      return stores.getAsBoolean();
    } finally {
      try {
        unlock(partition, next);
      } catch (StackOverflowError noRoomForACall) {
        partition.sequence = next;
      }
    }
  }

  /**
   * As {@link #tryWrite} for several partitions, which must be distinct. It overwrites {@code
   * versions}.
   */
  public static boolean tryWriteAll(
      Partition[] partitions, long[] versions, BooleanSupplier stores) {
    int locked = 0;
    try {
      for (; locked < partitions.length; locked++) {
        if (!tryLock(partitions[locked], versions[locked], LOCKED_WITHOUT_LOG)) {
          return false;
        }
      }
      for (Partition partition : partitions) {
        if (needsAttention(partition)) {
          return false;
        }
      }
      if (Modes.any()) {
        return false;
      }
      long time = VersionClock.read(); // once, with every lock held
      for (int i = 0; i < locked; i++) {
        versions[i] = VersionClock.versionAfter(versions[i], time);
      }
      VarHandle.storeStoreFence(); // no data store may become visible before the locks
      return stores.getAsBoolean();
    } finally {
      for (int i = 0; i < locked; i++) {
        partitions[i].sequence = versions[i]; // no call, for which there may be no stack
      }
    }
  }

  /** A volatile read. */
  public static boolean hasAttachments(Partition partition) {
    return partition.attachments != null;
  }

  /** A volatile read. Some may be dead. The caller must not change the result. */
  public static Attachment[] attachmentsOf(Partition partition) {
    Attachment[] attachments = partition.attachments;
    return attachments == null ? NONE : attachments;
  }

  /** Whether any attachment {@linkplain Attachment#needsAttention needs attention}. */
  public static boolean needsAttention(Partition partition) {
    for (Attachment attachment : attachmentsOf(partition)) {
      if (attachment.needsAttention()) {
        return true;
      }
    }
    return false;
  }

  /** Whether any attachment {@linkplain Attachment#needsPreparation needs preparation}. */
  public static boolean needsPreparation(Partition partition) {
    for (Attachment attachment : attachmentsOf(partition)) {
      if (attachment.needsPreparation()) {
        return true;
      }
    }
    return false;
  }

  /** Adds an attachment, by an atomic update. */
  public static void attach(Partition partition, Attachment added) {
    update(partition, added);
  }

  /** Detaches what is dead. If memory is short, that is left to the next change. */
  public static void detachDead(Partition partition) {
    try {
      update(partition, null);
    } catch (OutOfMemoryError noRoom) {
      // A dead attachment only sends writers by the slow path.
    }
  }

  private static void update(Partition partition, @Nullable Attachment added) {
    Attachment[] old;
    do {
      old = partition.attachments;
    } while (!ATTACHMENTS.compareAndSet(partition, old, liveOnes(old == null ? NONE : old, added)));
  }

  /** Allocates nothing if the result is empty. */
  private static Attachment @Nullable [] liveOnes(Attachment[] old, @Nullable Attachment added) {
    Attachment[] live = added == null ? null : new Attachment[old.length + 1];
    int count = 0;
    for (Attachment attachment : old) {
      if (attachment.isLive()) {
        if (live == null) {
          live = new Attachment[old.length];
        }
        live[count++] = attachment;
      }
    }
    if (live != null && added != null) {
      live[count++] = added;
    }
    return live == null || count == live.length ? live : Arrays.copyOf(live, count);
  }

  private static long awaitUnlock(Partition partition) {
    long sequence = partition.sequence;
    for (int round = 0; isLocked(sequence); sequence = partition.sequence) {
      round = Protocol.idle(round);
    }
    return sequence;
  }
}
