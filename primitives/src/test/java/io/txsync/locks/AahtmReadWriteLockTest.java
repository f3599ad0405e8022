package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.locks.ReadWriteSubject.Side;
import io.txsync.stm.Scouting;
import io.txsync.stm.TxInt;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Footprint;
import io.txsync.testing.Serialization;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What our read-write lock does beyond the JDK's contract. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
class AahtmReadWriteLockTest {
  @Test
  void uncontendedLockTakesUnder512Bytes() throws Exception {
    AahtmReadWriteLock lock = new AahtmReadWriteLock();
    Locks.useAlone(lock.readLock());
    Locks.useAlone(lock.writeLock());
    enqueue(ReadWriteSubject.of(lock).readLock()).join(); // another reader, but not at once
    assertThat(Footprint.bytesReachableFrom(lock)).isLessThan(512);
  }

  @Test
  void readersThatMeetMoveToCountersOfTheirOwnWhichAWriterStillSees() throws Exception {
    AahtmReadWriteLock lock = new AahtmReadWriteLock();
    Lock read = lock.readLock();
    read.lock();
    Worker.run(() -> readAtAnotherCounter(lock)).join(); // it keeps its hold
    assertThat(lock.getReadLockCount()).isEqualTo(2);
    read.unlock();
    assertThat(lock.writeLock().tryLock()).isFalse();
    assertThat(isFreeForOthers(read)).isTrue();
  }

  @Test
  void writesBringReadersBackToOneCounterUntilTheyMeetAgain() throws Exception {
    AahtmReadWriteLock lock = new AahtmReadWriteLock();
    ReadIndicator readers = (ReadIndicator) field(field(lock, "sync"), "readers");
    Task readBeside =
        () -> {
          readAtAnotherCounter(lock);
          lock.readLock().unlock();
        };
    for (int round = 0; round < 3; round++) {
      holding(lock.readLock(), () -> Worker.run(readBeside).join());
      assertThat(readers.own()).isNotSameAs(readers.last);
      holding(lock.readLock(), () -> assertThat(isFreeForOthers(lock.writeLock())).isFalse());

      for (int write = 0; write < ReadIndicator.WRITES_PER_COLLAPSE; write++) {
        holding(lock.writeLock(), () -> assertThat(isFreeForOthers(lock.readLock())).isFalse());
      }

      assertThat(readers.own()).isSameAs(readers.last);
      assertThat(readers.at(1).tryArrive(false)).as("a late reader is counted unseen").isFalse();
      holding(lock.readLock(), () -> assertThat(isFreeForOthers(lock.writeLock())).isFalse());
    }
  }

  /** The JDK's lock can forget the waiter's read holds here, so this is not in the contract. */
  @Test
  void waiterKeepsItsReadHoldsThoughOthersReadMeanwhile() throws Exception {
    ReadWriteSubject lock = ReadWriteSubject.of(new AahtmReadWriteLock());
    Condition condition = lock.writeLock().newCondition();
    Worker<Void> waiter =
        startWaiting(lock.writeLock(), () -> holding(lock.readLock(), condition::await));
    holding(lock.readLock(), () -> assertThat(lock.getReadLockCount()).isOne());
    holding(lock.writeLock(), condition::signal);
    waiter.join();
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void scoutRunsOnceBeforeTheFirstHoldAndItsWritesAreDropped(Side side) {
    ReadWriteSubject lock =
        ReadWriteSubject.of(new AahtmReadWriteLock(false, ScoutPolicy.always()));
    TxInt cell = new TxInt(0);
    List<Integer> holdsSeen = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      side.of(lock)
          .lock(
              () -> {
                cell.set(1);
                return holdsSeen.add(lock.getReadLockCount() + (lock.isWriteLocked() ? 1 : 0));
              });
    }
    assertThat(holdsSeen).containsExactly(0);
    assertThat(cell.get()).isZero();
    assertThatNullPointerException().isThrownBy(() -> side.of(lock).lock(null));
    assertThat(side.of(lock).getHoldCount()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"READ, false", "READ, true", "WRITE, false", "WRITE, true"})
  void waiterScoutsWhileAWriterHoldsTheLockAndSurvivesItsScout(Side side, boolean fair)
      throws Exception {
    ReadWriteSubject lock =
        ReadWriteSubject.of(new AahtmReadWriteLock(fair, ScoutPolicy.inLine(1, 1, 4)));
    TxLock wanted = side.of(lock);
    AtomicBoolean scouted = new AtomicBoolean();
    lock.writeLock().lock();
    Worker<Integer> waiter =
        Worker.call(
            () -> {
              wanted.lock(
                  () -> {
                    scouted.set(Scouting.isActive());
                    throw new IllegalStateException();
                  });
              return wanted.getHoldCount();
            });
    Eventually.until("the scout runs", scouted::get);
    assertThat(waiter.isDone()).isFalse();
    lock.writeLock().unlock();
    assertThat(waiter.join()).isOne();
  }

  @Test
  void readerThatNeedNotWaitDoesNotScout() throws Exception {
    AahtmReadWriteLock lock = new AahtmReadWriteLock();
    AtomicInteger runs = new AtomicInteger();
    lock.readLock().lock(runs::incrementAndGet);
    Worker.run(() -> lock.readLock().lock(runs::incrementAndGet)).join();
    assertThat(runs).hasValue(0);
  }

  @ParameterizedTest
  @EnumSource
  void scoutOnlyPretendsToLockAndUnlock(Side side) throws Exception {
    ReadWriteSubject lock = ReadWriteSubject.of(new AahtmReadWriteLock());
    TxLock pretended = side.of(lock);
    Task takeInEveryWay =
        () -> {
          for (Acquire acquire : Acquire.values()) {
            acquire.on(pretended);
          }
          assertThat(pretended.tryLock()).isTrue();
          assertThat(pretended.getHoldCount()).isPositive();
        };
    scout(takeInEveryWay);
    assertThat(isFreeForOthers(lock.writeLock())).isTrue();
    holding(side.opposite().of(lock), () -> Worker.run(() -> scout(takeInEveryWay)).join());
    pretended.lock();
    scout(pretended::unlock);
    assertThat(pretended.getHoldCount()).isOne();
    assertThat(isFreeForOthers(side.opposite().of(lock))).isFalse();
  }

  /** So many locks at once make the thread's table of holds grow, collide and close its gaps. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void holdsOnManyLocksMatchAModel(long seed) throws Exception {
    Worker.run(() -> compareWithModel(new SplittableRandom(seed), 3 << (2 * seed - 2))).join();
  }

  /** Stored while held, with the policy {@code always}. Never regenerate the fixture. */
  @Test
  void storedLockIsFreeAndKeepsItsFairnessPolicyAndCondition() throws Exception {
    Object[] stored;
    try (InputStream in = getClass().getResourceAsStream("always-fair-read-write-lock-v1.ser")) {
      stored = (Object[]) Serialization.read(in.readAllBytes());
    }
    AahtmReadWriteLock lock = (AahtmReadWriteLock) stored[0];
    AtomicInteger scouts = new AtomicInteger();
    assertThat(lock.isFair()).isTrue();
    lock.readLock().lock(scouts::incrementAndGet);
    assertThat(scouts).hasValue(1);
    assertThat(lock.writeLock().tryLock()).isFalse();
    lock.readLock().unlock();
    assertThat(lock.writeLock().tryLock()).isTrue();
    assertThat(lock.hasWaiters((Condition) stored[1])).isFalse();
  }

  @ParameterizedTest(name = "fair: {0}")
  @ValueSource(booleans = {false, true})
  @Tag("slow")
  @EnabledForJreRange(min = JRE.JAVA_21)
  void hundredThousandVirtualThreadsReadAtOnceAndThenWrite(boolean fair) throws Exception {
    int threads = 100_000;
    AahtmReadWriteLock lock = new AahtmReadWriteLock(fair);
    CountDownLatch started = new CountDownLatch(threads);
    CountDownLatch counted = new CountDownLatch(1);
    int[] writes = {0};
    lock.writeLock().lock();
    Crowd crowd =
        Crowd.startVirtual(
            threads,
            id -> {
              started.countDown();
              holding(lock.readLock(), counted::await);
              holding(lock.writeLock(), () -> writes[0]++);
            });
    Eventually.until("no waiter keeps its carrier", () -> started.getCount() == 0);
    lock.writeLock().unlock();
    Eventually.until("all of them read", () -> lock.getReadLockCount() == threads);
    counted.countDown();
    crowd.join();
    assertThat(writes[0]).isEqualTo(threads);
  }

  private static void compareWithModel(SplittableRandom random, int size) {
    List<AahtmReadWriteLock> locks = Stream.generate(AahtmReadWriteLock::new).limit(size).toList();
    int[] reads = new int[size];
    int[] writes = new int[size];
    for (int step = 0; step < 5_000; step++) {
      int i = random.nextInt(size);
      AahtmReadWriteLock lock = locks.get(i);
      boolean reading = random.nextInt(4) > 0;
      Lock side = reading ? lock.readLock() : lock.writeLock();
      int[] holds = reading ? reads : writes;
      if (random.nextInt(5) < 2) {
        boolean allowed = reading || writes[i] > 0 || reads[i] == 0;
        assertThat(side.tryLock()).as("step %d", step).isEqualTo(allowed);
        holds[i] += allowed ? 1 : 0;
      } else if (holds[i] > 0) {
        side.unlock();
        holds[i]--;
      } else if (random.nextInt(8) == 0) {
        assertThatThrownBy(side::unlock).isInstanceOf(IllegalMonitorStateException.class);
      }
      assertThat(
              List.of(lock.getReadHoldCount(), lock.getReadLockCount(), lock.getWriteHoldCount()))
          .as("step %d", step)
          .isEqualTo(List.of(reads[i], reads[i], writes[i]));
    }
  }

  private static void scout(Task body) {
    AtomicBoolean finished = new AtomicBoolean();
    Scouting.run(() -> finished.getAndSet(catchThrowable(body::run) == null));
    assertThat(finished).as("the scout finishes").isTrue();
  }

  /** Takes a read hold, at a counter other than that of the one reader so far. */
  private static void readAtAnotherCounter(AahtmReadWriteLock lock) throws Exception {
    Eventually.until(
        "the readers are on two counters",
        () -> {
          lock.readLock().lock();
          long inUse = countersInUse(lock);
          if (inUse < 2) {
            lock.readLock().unlock();
          }
          return inUse == 2;
        });
  }

  /** No public method tells which counter has a hold. */
  private static long countersInUse(AahtmReadWriteLock lock) throws ReflectiveOperationException {
    Object[] counters = (Object[]) field(field(field(lock, "sync"), "readers"), "counters");
    Field state = counters.getClass().getComponentType().getDeclaredField("state");
    long inUse = 0;
    for (Object counter : counters) {
      inUse += state.getInt(counter) > 0 ? 1 : 0;
    }
    return inUse;
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
