package io.txsync.stress;

import io.txsync.locks.AahtmMutex;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TatasLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** The locks under test. Each sample draws one, and names it first in its result. */
enum LockKind {
  BARGING(() -> new TicketLock(false)),
  FAIR(() -> new TicketLock(true)),
  LONG_USED_BARGING(() -> longUsed(new TicketLock(false))),
  LONG_USED_FAIR(() -> longUsed(new TicketLock(true))),
  TATAS(TatasLock::new),
  WARM_FIRST(() -> new AahtmPriorityTatasLock(ScoutPolicy.always())),
  MUTEX(AahtmMutex::new),
  SCOUTING(() -> new AahtmTicketLock(false, ScoutPolicy.always())),
  SCOUTING_FAIR(() -> new AahtmTicketLock(true, ScoutPolicy.always()));

  /** Enough uncontended releases for a lock that adapts to them to have done so. */
  private static final int RELEASES = 300;

  private static final LockKind[] KINDS = values();

  @SuppressWarnings("ImmutableEnumChecker") // the lambdas capture nothing
  private final Supplier<TxLock> factory;

  LockKind(Supplier<TxLock> factory) {
    this.factory = factory;
  }

  static LockKind any() {
    return KINDS[ThreadLocalRandom.current().nextInt(KINDS.length)];
  }

  TxLock newLock() {
    return factory.get();
  }

  @SuppressWarnings("LockNotBeforeTry") // the sections are empty
  private static TxLock longUsed(TxLock lock) {
    for (int i = 0; i < RELEASES; i++) {
      lock.lock();
      lock.unlock();
    }
    return lock;
  }
}
