package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static io.txsync.locks.Locks.startWaiting;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.locks.ReadWriteSubject.Side;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Serialization;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What {@code ReentrantReadWriteLock} does. Its write lock keeps the exclusive locks' contracts.
 */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
interface ReadWriteContract
    extends ReadWriteWaitContract,
        OwnershipContract,
        AcquisitionContract,
        ConditionContract,
        ConditionInterruptContract,
        MonitoringContract {
  @Override
  default TxLock newLock() {
    return newSubject().writeLock();
  }

  @ParameterizedTest
  @CsvSource({
    "READ, READ, true",
    "READ, WRITE, false",
    "WRITE, READ, false",
    "WRITE, WRITE, false"
  })
  default void onlyReadersShare(Side held, Side wanted, boolean shared) throws Exception {
    ReadWriteSubject lock = newSubject();
    holding(held.of(lock), () -> assertThat(isFreeForOthers(wanted.of(lock))).isEqualTo(shared));
    assertThat(isFreeForOthers(wanted.of(lock))).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  default void readLockIsHeldUntilEveryHoldIsReleased(Acquire acquire) throws Exception {
    ReadWriteSubject lock = newSubject();
    for (int i = 0; i < 3; i++) {
      acquire.on(lock.readLock());
    }
    for (int holds = 3; holds > 0; holds--) {
      assertThat(lock.getReadHoldCount()).isEqualTo(holds);
      assertThat(isFreeForOthers(lock.writeLock())).isFalse();
      lock.readLock().unlock();
    }
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  default void downgradeLetsWaitingReadersInAndKeepsWritersOut(Acquire acquire) throws Exception {
    ReadWriteSubject lock = newSubject();
    lock.writeLock().lock();
    Worker<Void> reader = enqueue(lock.readLock());
    Worker<Void> writer = enqueue(lock.writeLock());
    acquire.on(lock.readLock());
    assertThat(isFreeForOthers(lock.readLock())).isFalse();
    lock.writeLock().unlock();
    reader.join();
    writer.awaitParked();
    assertThat(lock.isWriteLocked()).isFalse();
    assertThat(lock.getReadLockCount()).isOne();
    lock.readLock().unlock();
    writer.join();
  }

  @ParameterizedTest
  @EnumSource
  default void writerThatAlsoReadsCanWriteAgain(Acquire acquire) throws Exception {
    ReadWriteSubject lock = newSubject();
    lock.writeLock().lock();
    lock.readLock().lock();
    acquire.around(lock.writeLock(), () -> assertThat(lock.getWriteHoldCount()).isEqualTo(2));
    lock.readLock().unlock();
    assertThat(isFreeForOthers(lock.readLock())).isFalse();
    lock.writeLock().unlock();
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
  }

  @Test
  default void soleReaderCannotUpgrade() throws Exception {
    ReadWriteSubject lock = newSubject();
    lock.readLock().lock();
    assertThat(lock.writeLock().tryLock()).isFalse();
    assertThat(lock.writeLock().tryLock(2, MILLISECONDS)).isFalse();
    assertThat(lock.getWriteHoldCount()).isZero();
    assertThat(lock.getReadHoldCount()).isOne();
    lock.readLock().unlock();
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  default void onlyAHolderMayUnlockAndOnlyWhatItHolds(Side side) throws Exception {
    ReadWriteSubject lock = newSubject();
    TxLock held = side.of(lock);
    assertThatThrownBy(held::unlock).isInstanceOf(IllegalMonitorStateException.class);
    held.lock();
    assertThatThrownBy(side.opposite().of(lock)::unlock)
        .isInstanceOf(IllegalMonitorStateException.class);
    assertThat(Worker.run(held::unlock).failure()).isInstanceOf(IllegalMonitorStateException.class);
    assertThat(isFreeForOthers(side.opposite().of(lock))).isFalse();
    held.unlock();
    assertThatThrownBy(held::unlock).isInstanceOf(IllegalMonitorStateException.class);
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
  }

  @Test
  default void readerHasNoConditionsAndMayNotUseTheWriters() {
    ReadWriteSubject lock = newSubject();
    Condition condition = lock.writeLock().newCondition();
    assertThatThrownBy(lock.readLock()::newCondition)
        .isInstanceOf(UnsupportedOperationException.class);
    lock.readLock().lock();
    assertThatThrownBy(condition::await).isInstanceOf(IllegalMonitorStateException.class);
    assertThatThrownBy(condition::signal).isInstanceOf(IllegalMonitorStateException.class);
    assertThatNullPointerException().isThrownBy(() -> lock.readLock().tryLock(1, null));
    assertThat(lock.getReadHoldCount()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  default void awaitGivesUpReadHoldsTooAndGetsThemBack(Await await) throws Exception {
    ReadWriteSubject lock = newSubject();
    Condition condition = lock.writeLock().newCondition();
    Worker<Void> waiter =
        startWaiting(
            lock.writeLock(),
            () ->
                holding(
                    lock.readLock(),
                    () -> {
                      await.on(condition);
                      assertThat(lock.getReadHoldCount()).isOne();
                      assertThat(lock.getReadLockCount()).isOne();
                      assertThat(isFreeForOthers(lock.readLock())).isFalse();
                    }));
    assertThat(lock.getReadLockCount()).isZero();
    holding(lock.writeLock(), condition::signal);
    waiter.join();
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
  }

  @Test
  default void signalledWriterWaitsForReaders() throws Exception {
    ReadWriteSubject lock = newSubject();
    Condition condition = lock.writeLock().newCondition();
    Worker<Void> waiter = startWaiting(lock.writeLock(), condition::await);
    lock.writeLock().lock();
    condition.signal();
    lock.readLock().lock();
    lock.writeLock().unlock();
    Thread.sleep(5);
    waiter.awaitParked();
    assertThat(lock.isWriteLocked()).isFalse();
    lock.readLock().unlock();
    waiter.join();
  }

  @Test
  default void countsTellTheCallersHoldsFromEverybodys() throws Exception {
    ReadWriteSubject lock = newSubject();
    lock.writeLock().lock();
    lock.writeLock().lock();
    lock.readLock().lock();
    assertThat(counts(lock)).containsExactly(1, 1, 2, true, true);
    assertThat(Worker.call(() -> counts(lock)).join()).containsExactly(1, 0, 0, true, false);
    lock.writeLock().unlock();
    lock.writeLock().unlock();
    lock.readLock().lock();
    Worker.run(lock.readLock()::lock).join(); // its hold outlives it
    assertThat(counts(lock)).containsExactly(3, 2, 0, false, false);
  }

  @Test
  @Override
  default void toStringNamesTheOwner() throws Exception {
    ReadWriteLock lock = newSubject().unwrap();
    lock.writeLock().lock();
    lock.writeLock().lock();
    lock.readLock().lock();
    assertDescribed(lock, "[Write locks = 2, Read locks = 1]");
    assertDescribed(lock.readLock(), "[Read locks = 1]");
    assertDescribed(
        lock.writeLock(), "[Locked by thread " + Thread.currentThread().getName() + "]");
    lock.writeLock().unlock();
    lock.writeLock().unlock();
    Worker<Void> writer = enqueue(ReadWriteSubject.of(lock).writeLock());
    assertDescribed(lock, "[Write locks = 0, Read locks = 1]");
    assertDescribed(lock.writeLock(), "[Unlocked]");
    lock.readLock().unlock();
    writer.join();
  }

  @Test
  default void threadDumpShowsTheWriterThatAReaderWaitsFor() throws Exception {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long self = Thread.currentThread().getId();
    ReadWriteSubject lock = newSubject();
    lock.writeLock().lock();
    Worker<Void> reader = enqueue(lock.readLock());
    Eventually.until(
        "the dump names the writer",
        () -> threads.getThreadInfo(reader.thread().getId()).getLockOwnerId() == self);
    lock.writeLock().unlock();
    reader.join();
  }

  @Test
  default void writerThatWaitsForReadersIsNotReportedAsDeadlocked() throws Exception {
    ReadWriteSubject lock = newSubject();
    lock.readLock().lock();
    Worker<Void> writer = enqueue(lock.writeLock());
    writer.awaitParked();
    assertThat(deadlockedThreads()).doesNotContain(writer.thread().getId());
    lock.readLock().unlock();
    writer.join();
  }

  @Test
  default void jvmDetectsWritersThatWaitToReadEachOthersLock() throws Exception {
    List<ReadWriteSubject> locks = List.of(newSubject(), newSubject());
    Gate bothHeld = new Gate();
    List<Worker<Void>> writers = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      TxLock own = locks.get(i).writeLock();
      TxLock other = locks.get(1 - i).readLock();
      Task section =
          () -> {
            bothHeld.pass();
            Acquire.INTERRUPTIBLE.around(other, () -> {});
          };
      writers.add(Worker.run(() -> holding(own, section)));
    }
    bothHeld.awaitArrivals(2);
    bothHeld.open();
    List<Long> ids = writers.stream().map(writer -> writer.thread().getId()).toList();
    Eventually.until("the JVM reports both", () -> deadlockedThreads().containsAll(ids));
    writers.get(0).interrupt();
    assertThat(writers.get(0).failure()).isInstanceOf(InterruptedException.class);
    writers.get(1).join();
  }

  @ParameterizedTest
  @EnumSource
  default void copiedViewsBelongToTheCopyOfTheirLockWhichIsFree(Side held) throws Exception {
    ReadWriteSubject lock = newSubject();
    ReadWriteLock original = lock.unwrap();
    held.of(lock).lock();
    List<Object> copies =
        Serialization.copy(List.of(original.readLock(), original, original.writeLock()));
    ReadWriteLock copy = (ReadWriteLock) copies.get(1);
    assertThat(copy.readLock()).isSameAs(copies.get(0));
    assertThat(copy.writeLock()).isSameAs(copies.get(2));
    assertThat(ReadWriteSubject.of(copy).isFair()).isEqualTo(isMeantToBeFair());
    assertThat(counts(ReadWriteSubject.of(copy))).containsExactly(0, 0, 0, false, false);
    holding(copy.readLock(), () -> assertThat(isFreeForOthers(copy.writeLock())).isFalse());
    assertThat(isFreeForOthers(copy.writeLock())).isTrue();
    assertThat(held.of(lock).getHoldCount()).isOne();
  }

  @Test
  default void underLoadNoReaderMeetsAWriterAndNoWriteIsLost() throws Exception {
    ReadWriteSubject lock = newSubject();
    Lock read = lock.unwrap().readLock();
    Lock write = lock.unwrap().writeLock();
    int[] pair = new int[2];
    AtomicInteger writes = new AtomicInteger();
    Crowd.start(
            6,
            id -> {
              SplittableRandom random = new SplittableRandom(id);
              for (int i = 0; i < 1_000; i++) {
                boolean writing = random.nextInt(5) == 0;
                Lock side = writing ? write : read;
                if (random.nextBoolean()) {
                  side.lock();
                } else if (!side.tryLock(random.nextInt(30), MICROSECONDS)) {
                  continue;
                }
                int first = writing ? pair[0]++ : pair[0];
                if (random.nextInt(64) == 0) {
                  LockSupport.parkNanos(1);
                }
                int second = writing ? pair[1]++ : pair[1];
                side.unlock();
                assertThat(second).isEqualTo(first);
                writes.addAndGet(writing ? 1 : 0);
              }
            })
        .join();
    assertThat(pair).containsOnly(writes.get());
    assertThat(counts(lock)).containsExactly(0, 0, 0, false, false);
    assertThat(lock.hasQueuedThreads()).isFalse();
  }

  private static List<Object> counts(ReadWriteSubject lock) {
    return List.of(
        lock.getReadLockCount(),
        lock.getReadHoldCount(),
        lock.getWriteHoldCount(),
        lock.isWriteLocked(),
        lock.isWriteLockedByCurrentThread());
  }

  private static void assertDescribed(Object lock, String state) throws InterruptedException {
    assertThat(Worker.call(lock::toString).join())
        .isEqualTo(lock.getClass().getName() + "@" + Integer.toHexString(lock.hashCode()) + state);
  }

  private static List<Long> deadlockedThreads() {
    long[] found = ManagementFactory.getThreadMXBean().findDeadlockedThreads();
    return found == null ? List.of() : Arrays.stream(found).boxed().toList();
  }
}
