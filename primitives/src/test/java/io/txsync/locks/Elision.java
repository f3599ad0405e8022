package io.txsync.locks;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;

/** Every way to elide a lock, with a policy that does not adapt. */
enum Elision {
  HLE,
  EAGER,
  LAZY,
  SANDBOXED;

  TxLock newLock() {
    return over(new TicketLock(), Htm.light());
  }

  TxLock over(TxLock fallback, Htm htm) {
    RetryPolicy policy = RetryPolicy.fixed(attempts());
    return switch (this) {
      case HLE -> new HleLock(fallback, htm);
      case EAGER -> new EagerSubscriptionLock(policy, fallback, htm);
      case LAZY -> new LazySubscriptionLock(policy, fallback, htm);
      case SANDBOXED -> LazySubscriptionLock.sandboxed(policy, fallback, htm);
    };
  }

  int attempts() {
    return this == HLE ? 1 : 10;
  }
}
