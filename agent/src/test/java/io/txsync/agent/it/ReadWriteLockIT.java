package io.txsync.agent.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.AahtmReadWriteLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.stm.TxInt;
import java.util.List;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;

/** The read-write lock, under the agent. */
class ReadWriteLockIT {
  private final AahtmReadWriteLock lock = new AahtmReadWriteLock(false, ScoutPolicy.always());
  private final TxInt cell = new TxInt(0);
  private int sections;

  @Test
  void bareReadLockScouts() throws Exception {
    assertThat(Scouts.endingsOf(this::read)).containsExactly(Scouts.UNLOCK);
    assertThat(lock.getReadLockCount()).isZero();
  }

  @Test
  void bareWriteLockScoutsAndWritesOnce() throws Exception {
    assertThat(Scouts.endingsOf(this::write)).containsExactly(Scouts.UNLOCK);
    assertThat(cell.get()).isEqualTo(sections);
    assertThat(lock.isWriteLocked()).isFalse();
  }

  @Test
  void interruptibleLockScoutsOnBothSides() throws Exception {
    for (Lock side : List.of(lock.readLock(), lock.writeLock())) {
      assertThat(Scouts.endingsOf(() -> readInterruptibly(side)))
          .as("%s", side)
          .containsExactly(Scouts.UNLOCK);
    }
  }

  private int read() {
    lock.readLock().lock();
    try {
      return cell.get();
    } finally {
      lock.readLock().unlock();
    }
  }

  private void write() {
    sections++;
    lock.writeLock().lock();
    try {
      cell.set(cell.get() + 1);
    } finally {
      lock.writeLock().unlock();
    }
  }

  private int readInterruptibly(Lock side) throws InterruptedException {
    side.lockInterruptibly();
    try {
      return cell.get();
    } finally {
      side.unlock();
    }
  }
}
