package io.txsync.locks;

/** The one thing that a contract needs from an implementation. */
interface LockFactory {
  TxLock newLock();
}
