package io.txsync.stm.parts;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.Transactions;

/**
 * Reads several words of one partition with no transaction and no log, in the manner of {@code
 * StampedLock}'s optimistic read. Nothing that was peeked at may be used until {@link #validate},
 * or a write that takes the stamp, has confirmed it.
 */
@SuppressWarnings("exports") // the collections only pass their own parts
public final class OptimisticRead {
  /** The stamp in a transaction, or if the engine has no such reads. */
  public static final long NONE = Engine.NO_STAMP;

  private OptimisticRead() {}

  /**
   * Whether each of the caller's reads is sure to join a transaction. Unlike {@code
   * Stm.inTransaction} it is always cheap, and answers false in a map's function, where some may be
   * another's.
   */
  public static boolean areReadsLogged() {
    return Transactions.ownsEveryRead();
  }

  /** Returns a stamp for {@code partition} and the nodes in it, or {@link #NONE}. */
  public static long start(TxCount partition) {
    return Accesses.stampOf(partition, 0);
  }

  /** Whether all peeks since {@code stamp} show one committed state. */
  public static boolean validate(TxCount partition, long stamp) {
    return Accesses.validate(partition, 0, stamp);
  }
}
