package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exclusion and progress among many threads. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
interface LoadContract extends LockFactory {
  @Test
  default void sixtyFourThreadsLoseNoUpdate() throws Exception {
    TxLock lock = newLock();
    Section section = new Section();
    Crowd.start(
            64,
            id -> {
              for (int i = 0; i < 100; i++) {
                Acquire.inTurn(id).around(lock, section::visit);
              }
            })
        .join();
    assertThat(section.visits).isEqualTo(64 * 100);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  default void hundredThousandVirtualThreadsAllGetTheirTurn() throws Exception {
    int threads = 100_000;
    TxLock lock = newLock();
    Section section = new Section();
    CountDownLatch started = new CountDownLatch(threads);
    lock.lock();
    Crowd crowd =
        Crowd.startVirtual(
            threads,
            id -> {
              started.countDown();
              (id % 2 == 0 ? Acquire.PLAIN : Acquire.SCOUTING).around(lock, section::visit);
            });
    Eventually.until("no waiter keeps its carrier", () -> started.getCount() == 0);
    lock.unlock();
    crowd.join();
    assertThat(section.visits).isEqualTo(threads);
  }

  @Test
  default void boundedBufferDeliversEveryItemOnce() throws Exception {
    int items = 300;
    TxLock lock = newLock();
    Condition notFull = lock.newCondition();
    Condition notEmpty = lock.newCondition();
    Deque<Integer> buffer = new ArrayDeque<>();
    List<Integer> received = new ArrayList<>();
    Crowd.start(
            6,
            id -> {
              boolean produces = id < 3;
              for (int i = 0; i < items; i++) {
                int item = id * items + i;
                holding(
                    lock,
                    () -> {
                      while (buffer.size() == (produces ? 2 : 0)) {
                        Await.inTurn(item).on(produces ? notFull : notEmpty);
                      }
                      if (produces) {
                        buffer.add(item);
                        notEmpty.signal();
                      } else {
                        received.add(buffer.remove());
                        notFull.signal();
                      }
                    });
              }
            })
        .join();
    assertThat(received.stream().sorted())
        .isEqualTo(IntStream.range(0, 3 * items).boxed().toList());
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2})
  default void everyOperationAtOnceUnderInterruptsKeepsExclusion(long seed) throws Exception {
    int threads = 6;
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Section section = new Section();
    AtomicInteger acquisitions = new AtomicInteger();
    Gate ready = new Gate();
    Crowd crowd =
        Crowd.start(
            threads,
            id -> {
              SplittableRandom random = new SplittableRandom(seed * threads + id);
              ready.pass();
              for (int i = 0; i < 800; i++) {
                try {
                  if (acquireSomehow(lock, random)) {
                    acquisitions.incrementAndGet();
                    useAndRelease(lock, condition, section, random);
                  }
                } catch (InterruptedException expected) {
                  assertThat(lock.isHeldByCurrentThread()).isFalse();
                }
              }
            });
    ready.awaitArrivals(threads);
    ready.open();
    SplittableRandom victims = new SplittableRandom(seed);
    for (int i = 0;
        i < 200 && crowd.isRunning();
        i++) { // then stop: an interrupt hides a lost wake-up
      crowd.interrupt(victims.nextInt(threads));
      LockSupport.parkNanos(50_000);
    }
    crowd.join();
    assertThat(section.visits).isEqualTo(acquisitions.get());
    assertThat(lock.isLocked()).isFalse();
    assertThat(lock.getQueueLength()).isZero();
    holding(lock, () -> assertThat(lock.hasWaiters(condition)).isFalse());
  }

  private static boolean acquireSomehow(TxLock lock, SplittableRandom random)
      throws InterruptedException {
    return switch (random.nextInt(4)) {
      case 0 -> lock.tryLock();
      case 1 -> lock.tryLock(random.nextInt(100), MICROSECONDS);
      default -> {
        Acquire.inTurn(random.nextInt(100)).on(lock);
        yield true;
      }
    };
  }

  private static void useAndRelease(
      TxLock lock, Condition condition, Section section, SplittableRandom random) throws Exception {
    try {
      section.visit();
      switch (random.nextInt(12)) {
        case 0, 1 -> condition.awaitNanos(random.nextInt(100_000));
        case 2 -> condition.signal();
        case 3 -> condition.signalAll();
        case 4 -> LockSupport.parkNanos(10_000);
        default -> holding(lock, () -> assertThat(lock.getHoldCount()).isEqualTo(2));
      }
    } finally {
      lock.unlock();
    }
  }

  /** A critical section that notices company. */
  final class Section {
    private volatile Thread occupant;
    int visits;

    void visit() {
      occupant = Thread.currentThread();
      int before = visits;
      for (int i = 0; i < 20; i++) {
        Thread.onSpinWait();
      }
      visits = before + 1;
      if (occupant != Thread.currentThread()) {
        throw new AssertionError("two threads hold the lock");
      }
    }
  }
}
