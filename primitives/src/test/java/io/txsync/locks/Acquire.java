package io.txsync.locks;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Task;
import java.util.List;

/** The ways to wait for a lock. */
enum Acquire {
  PLAIN,
  SCOUTING,
  INTERRUPTIBLE,
  TIMED;

  private static final List<Acquire> ALL = List.of(values());

  /** Goes round all the ways as {@code turn} counts up. */
  static Acquire inTurn(int turn) {
    return ALL.get(turn % ALL.size());
  }

  void on(TxLock lock) throws InterruptedException {
    switch (this) {
      case PLAIN -> lock.lock();
      case SCOUTING -> lock.lock(() -> 1);
      case INTERRUPTIBLE -> lock.lockInterruptibly();
      case TIMED -> assertThat(lock.tryLock(Long.MAX_VALUE, DAYS)).isTrue();
    }
  }

  void around(TxLock lock, Task section) throws Exception {
    on(lock);
    try {
      section.run();
    } finally {
      lock.unlock();
    }
  }
}
