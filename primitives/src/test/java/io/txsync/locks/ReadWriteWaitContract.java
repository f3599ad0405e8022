package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.locks.ReadWriteSubject.Side;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Readers and writers that wait for each other, overtake each other, and give up. */
@SuppressWarnings("LockNotBeforeTry")
interface ReadWriteWaitContract {
  ReadWriteSubject newSubject();

  @ParameterizedTest
  @EnumSource
  default void writerWaitsForTheLastReader(Acquire acquire) throws Exception {
    ReadWriteSubject lock = newSubject();
    Gate gate = new Gate();
    lock.readLock().lock();
    Worker<Void> reader = Worker.run(() -> acquire.around(lock.readLock(), gate::pass));
    gate.awaitArrivals(1);
    Task section = () -> assertThat(lock.getReadLockCount()).isZero();
    Worker<Void> writer =
        enqueue(lock.writeLock(), () -> acquire.around(lock.writeLock(), section));
    lock.readLock().unlock();
    writer.awaitParked();
    assertThat(lock.isWriteLocked()).isFalse();
    gate.open();
    reader.join();
    writer.join();
  }

  @Test
  default void readersThatWaitedForAWriterEnterTogether() throws Exception {
    ReadWriteSubject lock = newSubject();
    Gate inside = new Gate();
    List<Worker<Void>> readers = new ArrayList<>();
    lock.writeLock().lock();
    for (Acquire acquire : Acquire.values()) {
      readers.add(enqueue(lock.readLock(), () -> acquire.around(lock.readLock(), inside::pass)));
    }
    assertThat(lock.getQueueLength()).isEqualTo(readers.size());
    lock.writeLock().unlock();
    inside.awaitArrivals(readers.size());
    assertThat(lock.getReadLockCount()).isEqualTo(readers.size());
    assertThat(lock.hasQueuedThreads()).isFalse();
    inside.open();
    for (Worker<Void> reader : readers) {
      reader.join();
    }
  }

  @ParameterizedTest
  @EnumSource
  default void onlyReentrantReadsAndTryLockPassAWaitingWriter(Acquire acquire) throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock read = lock.readLock();
    AtomicBoolean written = new AtomicBoolean();
    read.lock();
    Worker<Void> writer =
        enqueue(lock.writeLock(), () -> holding(lock.writeLock(), () -> written.set(true)));
    writer.awaitParked();
    assertThat(lock.hasQueuedThreads()).isTrue();
    assertThat(Worker.call(() -> read.tryLock(0, NANOSECONDS)).join()).isFalse();
    Worker<Void> late =
        enqueue(read, () -> acquire.around(read, () -> assertThat(written).isTrue()));
    assertThat(lock.getQueueLength()).isEqualTo(2);
    acquire.around(read, () -> assertThat(lock.getReadHoldCount()).isEqualTo(2));
    assertThat(isFreeForOthers(read)).isTrue();
    read.unlock();
    writer.join();
    late.join();
  }

  /** It races the waiter's wake-up, so it repeats until it has won once. */
  @ParameterizedTest
  @EnumSource
  default void untimedTryLockCanTakeAFreeLockAheadOfAWaiter(Side side) throws Exception {
    Eventually.until(
        "tryLock barges",
        () -> {
          ReadWriteSubject lock = newSubject();
          Lock write = lock.unwrap().writeLock();
          Lock barger = side == Side.READ ? lock.unwrap().readLock() : write;
          Gate gate = new Gate();
          write.lock();
          Worker<Void> waiter = enqueue(lock.writeLock(), () -> holding(write, gate::pass));
          waiter.awaitParked();
          write.unlock();
          boolean barged = barger.tryLock();
          if (barged) {
            barger.unlock();
          }
          gate.open();
          waiter.join();
          return barged;
        });
  }

  @ParameterizedTest
  @EnumSource
  default void timedWaitForTheOtherSideRunsItsCourseAndLeavesNoTrace(Side side) throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock wanted = side.of(lock);
    Task tries =
        () -> {
          for (long nanos : new long[] {Long.MIN_VALUE, -1, 0, 1}) {
            assertThat(wanted.tryLock(nanos, NANOSECONDS)).isFalse();
          }
          long start = System.nanoTime();
          LockSupport.unpark(Thread.currentThread());
          assertThat(wanted.tryLock(10, MILLISECONDS)).isFalse();
          assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(10));
          assertThat(wanted.getHoldCount()).isZero();
        };
    holding(side.opposite().of(lock), () -> Worker.run(tries).join());
    assertThat(lock.hasQueuedThreads()).isFalse();
    assertThat(wanted.tryLock(Long.MIN_VALUE, NANOSECONDS)).isTrue();
  }

  @ParameterizedTest
  @EnumSource(names = {"INTERRUPTIBLE", "TIMED"})
  default void pendingInterruptStopsAReaderThatNeedNotWait(Acquire acquire) {
    ReadWriteSubject lock = newSubject();
    for (int holds = 0; holds < 2; holds++) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> acquire.on(lock.readLock()))
          .isInstanceOf(InterruptedException.class);
      assertThat(Thread.interrupted()).isFalse();
      assertThat(lock.getReadHoldCount()).isEqualTo(holds);
      Thread.currentThread().interrupt();
      assertThat(lock.readLock().tryLock()).isTrue();
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"READ, INTERRUPTIBLE", "READ, TIMED", "WRITE, INTERRUPTIBLE", "WRITE, TIMED"})
  default void interruptEndsAWaitForTheOtherSideAndStrandsNoReader(Side side, Acquire acquire)
      throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock wanted = side.of(lock);
    side.opposite().of(lock).lock();
    Worker<Void> leaver =
        enqueue(
            wanted,
            () -> {
              assertThatThrownBy(() -> acquire.on(wanted)).isInstanceOf(InterruptedException.class);
              assertThat(Thread.interrupted()).isFalse();
              assertThat(wanted.getHoldCount()).isZero();
            });
    leaver.awaitParked();
    List<Worker<Void>> readers = List.of(enqueue(lock.readLock()), enqueue(lock.readLock()));
    leaver.interrupt();
    leaver.join();
    if (side == Side.READ) {
      lock.writeLock().unlock(); // otherwise they share with the reader that stays
    }
    for (Worker<Void> reader : readers) {
      reader.join();
    }
    assertThat(lock.hasQueuedThreads()).isFalse();
  }

  @Test
  default void writerThatTimesOutLetsInTheReadersBehindIt() throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock write = lock.writeLock();
    lock.readLock().lock();
    Worker<Void> writer =
        enqueue(write, () -> assertThat(write.tryLock(20, MILLISECONDS)).isFalse());
    List<Worker<Void>> readers = List.of(enqueue(lock.readLock()), enqueue(lock.readLock()));
    writer.join();
    for (Worker<Void> reader : readers) {
      reader.join();
    }
  }

  @ParameterizedTest
  @CsvSource({"READ, PLAIN", "READ, SCOUTING", "WRITE, PLAIN", "WRITE, SCOUTING"})
  default void uninterruptibleWaitForTheOtherSideKeepsItsInterrupt(Side side, Acquire acquire)
      throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock wanted = side.of(lock);
    side.opposite().of(lock).lock();
    Worker<Void> waiter =
        enqueue(
            wanted, () -> acquire.around(wanted, () -> assertThat(Thread.interrupted()).isTrue()));
    waiter.awaitParked();
    waiter.interrupt();
    Thread.sleep(2);
    assertThat(wanted.hasQueuedThread(waiter.thread())).isTrue();
    side.opposite().of(lock).unlock();
    waiter.join();
  }

  @ParameterizedTest
  @EnumSource
  default void streamOfTheOtherSideDoesNotStarveAWaiter(Side side) throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock busy = side.opposite().of(lock);
    AtomicBoolean served = new AtomicBoolean();
    AtomicInteger sections = new AtomicInteger();
    Crowd stream =
        Crowd.start(
            4,
            id -> {
              while (!served.get()) {
                holding(busy, () -> LockSupport.parkNanos(200_000));
                sections.incrementAndGet();
              }
            });
    try {
      Eventually.until("the stream flows", () -> sections.get() > 8);
      enqueue(side.of(lock)).join();
    } finally {
      served.set(true);
    }
    stream.join();
  }
}
