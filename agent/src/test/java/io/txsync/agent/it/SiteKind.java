package io.txsync.agent.it;

import static java.util.concurrent.TimeUnit.MINUTES;

import io.txsync.locks.AahtmReadWriteLock;
import io.txsync.locks.AahtmTicketLock;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** Each way in which a program can come to a lock at which the agent scouts. */
enum SiteKind {
  AAHTM_LOCK,
  AAHTM_READ_LOCK,
  AAHTM_WRITE_LOCK,
  REENTRANT_LOCK,
  INTERRUPTIBLE,
  TIMED_TRY,
  READ_LOCK,
  WRITE_LOCK,
  STAMPED_READ,
  STAMPED_WRITE,
  HELPER,
  GUARD,
  BLOCK,
  METHOD,
  WRAPPER;

  /** A critical section around any body. */
  interface Section {
    void run(Runnable body) throws InterruptedException;
  }

  /** A way to keep a section waiting, which is no site itself. */
  interface Obstacle {
    void during(Scouts.Action action) throws Exception;
  }

  /** A new lock, and the two ways to take it. */
  record Subject(Section section, Obstacle obstacle) {}

  boolean isInterruptible() {
    return this == INTERRUPTIBLE || this == TIMED_TRY || this == STAMPED_WRITE;
  }

  Subject create() {
    Lock lock = new ReentrantLock();
    StampedLock stamped = new StampedLock();
    Monitor monitor = new Monitor();
    Map<Runnable, Object> map = Collections.synchronizedMap(new HashMap<>());
    return switch (this) {
      case AAHTM_LOCK -> plain(new AahtmTicketLock());
      case AAHTM_READ_LOCK -> reading(new AahtmReadWriteLock());
      case AAHTM_WRITE_LOCK -> plain(new AahtmReadWriteLock().writeLock());
      case REENTRANT_LOCK -> plain(lock);
      case INTERRUPTIBLE -> new Subject(body -> interruptibly(lock, body), holding(lock));
      case TIMED_TRY -> new Subject(body -> timed(lock, body), holding(lock));
      case READ_LOCK -> reading(new ReentrantReadWriteLock());
      case WRITE_LOCK -> plain(new ReentrantReadWriteLock().writeLock());
      case STAMPED_READ -> new Subject(body -> read(stamped, body), holding(stamped.asWriteLock()));
      case STAMPED_WRITE ->
          new Subject(body -> write(stamped, body), holding(stamped.asWriteLock()));
      case HELPER -> new Subject(body -> afterHelper(lock, body), holding(lock));
      case GUARD -> new Subject(body -> guarded(lock, body), holding(lock));
      case BLOCK -> new Subject(monitor::inBlock, action -> Scouts.whileHolding(monitor, action));
      case METHOD ->
          new Subject(monitor::callMethod, action -> Scouts.whileHolding(monitor, action));
      case WRAPPER ->
          new Subject(body -> load(map, body), action -> Scouts.whileHolding(map, action));
    };
  }

  private static Subject plain(Lock lock) {
    return new Subject(body -> locked(lock, body), holding(lock));
  }

  private static Subject reading(ReadWriteLock lock) {
    Lock readLock = lock.readLock();
    return new Subject(body -> locked(readLock, body), holding(lock.writeLock()));
  }

  private static Obstacle holding(Lock lock) {
    return action -> {
      if (!lock.tryLock()) {
        throw new IllegalStateException("the lock is taken");
      }
      try {
        action.run();
      } finally {
        lock.unlock();
      }
    };
  }

  private static void locked(Lock lock, Runnable body) {
    lock.lock();
    try {
      body.run();
    } finally {
      lock.unlock();
    }
  }

  private static void interruptibly(Lock lock, Runnable body) throws InterruptedException {
    lock.lockInterruptibly();
    try {
      body.run();
    } finally {
      lock.unlock();
    }
  }

  private static void timed(Lock lock, Runnable body) throws InterruptedException {
    if (lock.tryLock(1, MINUTES)) {
      try {
        body.run();
      } finally {
        lock.unlock();
      }
    }
  }

  private static void read(StampedLock lock, Runnable body) {
    long stamp = lock.readLock();
    try {
      body.run();
    } finally {
      lock.unlockRead(stamp);
    }
  }

  private static void write(StampedLock lock, Runnable body) throws InterruptedException {
    long stamp = lock.writeLockInterruptibly();
    try {
      body.run();
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  @SuppressWarnings("LockNotBeforeTry") // its caller has the try
  private static void acquire(Lock lock) {
    lock.lock();
  }

  private static void afterHelper(Lock lock, Runnable body) {
    acquire(lock);
    try {
      body.run();
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("try") // a guard is never used in its block
  private static void guarded(Lock lock, Runnable body) {
    try (Guard unused = new Guard(lock)) {
      body.run();
    }
  }

  private static void load(Map<Runnable, Object> map, Runnable body) {
    map.computeIfAbsent(
        body,
        key -> {
          key.run();
          return null;
        });
  }

  private static final class Guard implements AutoCloseable {
    private final Lock lock;

    @SuppressWarnings("LockNotBeforeTry") // its caller has the try
    Guard(Lock lock) {
      this.lock = lock;
      lock.lock();
    }

    @Override
    public void close() {
      lock.unlock();
    }
  }

  private static final class Monitor {
    void inBlock(Runnable body) {
      synchronized (this) {
        body.run();
      }
    }

    void callMethod(Runnable body) {
      inMethod(body);
    }

    private synchronized void inMethod(Runnable body) {
      body.run();
    }
  }
}
