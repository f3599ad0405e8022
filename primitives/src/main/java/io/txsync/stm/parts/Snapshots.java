package io.txsync.stm.parts;

import io.txsync.stm.runtime.Transactions;

/** What the collections need to know of snapshots. */
public final class Snapshots {
  private Snapshots() {}

  /** Whether nothing that the caller reads can change, and no code will be run again. */
  public static boolean isOpen() {
    return Transactions.isInSnapshot();
  }
}
