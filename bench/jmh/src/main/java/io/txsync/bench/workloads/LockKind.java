package io.txsync.bench.workloads;

import io.txsync.locks.AahtmMutex;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmTatasLock;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.HleLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.PriorityTatasLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TatasLock;
import io.txsync.locks.TicketLock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** The locks that benchmarks compare. */
public enum LockKind {
  REENTRANT,
  REENTRANT_FAIR,
  STAMPED,
  JDK_WRITE_LOCK,
  TICKET,
  AAHTM_TICKET,
  AAHTM_TICKET_FAIR,
  AAHTM_TICKET_ALWAYS,
  TATAS,
  PRIORITY_TATAS,
  AAHTM_TATAS,
  AAHTM_PRIORITY_TATAS,
  AAHTM_MUTEX,
  HLE,
  EAGER,
  LAZY;

  Lock create() {
    return switch (this) {
      case REENTRANT -> new ReentrantLock();
      case REENTRANT_FAIR -> new ReentrantLock(true);
      case STAMPED -> new StampedLock().asWriteLock();
      case JDK_WRITE_LOCK -> new ReentrantReadWriteLock().writeLock();
      case TICKET -> new TicketLock();
      case AAHTM_TICKET -> new AahtmTicketLock();
      case AAHTM_TICKET_FAIR -> new AahtmTicketLock(true);
      case AAHTM_TICKET_ALWAYS -> new AahtmTicketLock(false, ScoutPolicy.always());
      case TATAS -> new TatasLock();
      case PRIORITY_TATAS -> new PriorityTatasLock();
      case AAHTM_TATAS -> new AahtmTatasLock();
      case AAHTM_PRIORITY_TATAS -> new AahtmPriorityTatasLock();
      case AAHTM_MUTEX -> new AahtmMutex();
      case HLE -> new HleLock();
      case EAGER -> new EagerSubscriptionLock();
      case LAZY -> new LazySubscriptionLock();
    };
  }
}
