package io.txsync.bench.workloads;

import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.TicketLock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** The locks that benchmarks compare. */
public enum LockKind {
  REENTRANT,
  REENTRANT_FAIR,
  TICKET,
  AAHTM_TICKET,
  AAHTM_TICKET_FAIR;

  Lock create() {
    return switch (this) {
      case REENTRANT -> new ReentrantLock();
      case REENTRANT_FAIR -> new ReentrantLock(true);
      case TICKET -> new TicketLock();
      case AAHTM_TICKET -> new AahtmTicketLock();
      case AAHTM_TICKET_FAIR -> new AahtmTicketLock(true);
    };
  }
}
