package io.txsync.locks;

import java.util.concurrent.locks.ReentrantLock;

/** Every lock of this package that does not elide. */
enum LockKind {
  TICKET,
  FAIR_TICKET,
  AAHTM_TICKET,
  TATAS,
  PRIORITY_TATAS,
  AAHTM_TATAS,
  AAHTM_PRIORITY_TATAS,
  AAHTM_MUTEX;

  TxLock newLock() {
    return switch (this) {
      case TICKET -> new TicketLock();
      case FAIR_TICKET -> new TicketLock(true);
      case AAHTM_TICKET -> new AahtmTicketLock(false, ScoutPolicy.always());
      case TATAS -> new TatasLock();
      case PRIORITY_TATAS -> new PriorityTatasLock();
      case AAHTM_TATAS -> new AahtmTatasLock(ScoutPolicy.always());
      case AAHTM_PRIORITY_TATAS -> new AahtmPriorityTatasLock(ScoutPolicy.always());
      case AAHTM_MUTEX -> new AahtmMutex(new ReentrantLock(), ScoutPolicy.always());
    };
  }

  boolean scouts() {
    return name().startsWith("AAHTM");
  }
}
