package io.txsync.stm.parts;

import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.runtime.Accesses;

/** The versions of all the partitions of one collection, which show that nobody has written it. */
public final class Stamps {
  private final Partition[] partitions;
  final long[] versions;

  private Stamps(Partition[] partitions) {
    this.partitions = partitions;
    this.versions = new long[partitions.length];
    for (int i = 0; i < partitions.length; i++) {
      versions[i] = Partitions.awaitVersion(partitions[i]);
    }
  }

  /**
   * Whether the engine has such versions, the caller is in no transaction, and no {@linkplain Modes
   * mode} is on, which would refuse an unlogged write once it had been planned.
   */
  public static boolean areOffered() {
    return Accesses.hasPartitionLocks() && Accesses.allowsUnloggedAccess() && !Modes.any();
  }

  /** For a linked structure. */
  public static Stamps of(TxCount partition) {
    return new Stamps(new Partition[] {partition});
  }

  /** For a table, but not its successor. */
  public static Stamps of(TxSlots table) {
    return new Stamps(Partitions.stripesOf(table));
  }

  /** Whether no partition has been written since, or is locked. It never waits. */
  public boolean areValid() {
    for (int i = 0; i < partitions.length; i++) {
      if (!Partitions.validate(partitions[i], versions[i])) {
        return false;
      }
    }
    return true;
  }
}
