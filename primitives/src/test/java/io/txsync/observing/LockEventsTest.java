package io.txsync.observing;

import static io.txsync.testing.Recordings.line;
import static io.txsync.testing.Recordings.nameOf;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.txsync.htm.RetryPolicy;
import io.txsync.locks.AahtmMutex;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmTatasLock;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.PriorityTatasLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TatasLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.Stm;
import io.txsync.testing.Eventually;
import io.txsync.testing.Footprint;
import io.txsync.testing.Recordings;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Condition;
import jdk.jfr.consumer.RecordedEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a flight recording says of locks. */
@Timeout(60)
@SuppressWarnings("LockNotBeforeTry")
final class LockEventsTest {
  private static final String WAIT = "txsync.LockWait";
  private static final String FALLBACK = "txsync.ElisionFallback";

  private String site = "";

  @Test
  void slowPathAllocatesNoEventOnceTheRecordingHasEnded() throws Exception {
    TxLock lock = new AahtmTicketLock(false, ScoutPolicy.always());
    int rounds = 500; // too few for the JIT to optimize an allocation away
    Task scouting =
        () -> {
          for (int i = 0; i < rounds; i++) {
            lock.lock(() -> 1);
            lock.unlock();
          }
        };
    Recordings.of(WAIT, scouting);

    assertThat(Footprint.bytesAllocatedBy(scouting)).isLessThan(8L * rounds);
  }

  @Test
  void longWaitForAnyLockNamesTheLockItsHolderAndTheCallSite() throws Exception {
    List<TxLock> locks =
        List.of(
            new TicketLock(true),
            new AahtmTicketLock(),
            new TatasLock(),
            new PriorityTatasLock(),
            new AahtmTatasLock(),
            new AahtmPriorityTatasLock(),
            new AahtmMutex());
    List<RecordedEvent> events =
        Recordings.of(
            WAIT,
            () -> {
              for (TxLock lock : locks) {
                site = line(1);
                waitBehindHolder(lock, () -> lock.lock());
              }
            });
    assertThat(events)
        .extracting(event -> event.getString("lock"))
        .containsExactlyInAnyOrderElementsOf(locks.stream().map(Recordings::nameOf).toList());
    for (RecordedEvent event : events) {
      assertThat(event.getString("site")).endsWith(site);
      assertThat(event.getString("holder")).isEqualTo("holder");
      assertThat(event.getBoolean("acquired")).isTrue();
      assertThat(event.getDuration()).isGreaterThanOrEqualTo(Duration.ofMillis(20));
      assertThat(event.getStackTrace()).isNotNull();
    }
  }

  @Test
  void everyWayOfTakingALockIsTimedOnce() throws Exception {
    AahtmPriorityTatasLock lock = new AahtmPriorityTatasLock();
    List<Task> ways =
        List.of(
            lock::lockInterruptibly,
            lock::lockWithPriority,
            () -> lock.lock(() -> 0),
            () -> lock.tryLock(60_000, MILLISECONDS),
            () -> lock.atomic(() -> {}),
            () -> Stm.atomic(() -> lock.atomic(() -> {})),
            () -> new EagerSubscriptionLock(RetryPolicy.fixed(1), lock).lock());
    Task work =
        () -> {
          for (Task way : ways) {
            waitBehindHolder(lock, way);
          }
        };
    assertThat(Recordings.of(WAIT, work)).hasSameSizeAs(ways);
  }

  @Test
  void waitForTheLockAfterAConditionTimesOutIsRecorded() throws Exception {
    TxLock lock = new TicketLock();
    Condition condition = lock.newCondition();
    Thread waiter = Thread.currentThread();
    Task work =
        () -> {
          lock.lock();
          Worker<Void> holder =
              Worker.run(
                  () -> {
                    lock.lock();
                    holdUp(lock, waiter);
                  });
          while (!holder.isDone()) {
            boolean unused = condition.await(1, MILLISECONDS);
          }
          lock.unlock();
        };
    assertThat(Recordings.of(WAIT, work))
        .anyMatch(event -> event.getString("lock").equals(nameOf(lock)));
  }

  @Test
  void waitThatTimesOutIsNotAcquiredAndAShortOneIsLeftOut() throws Exception {
    TxLock lock = new TicketLock();
    Worker.run(lock::lock).join();
    Task work = () -> assertThat(lock.tryLock(30, MILLISECONDS)).isFalse();
    assertThat(Recordings.of(WAIT, settings -> settings.withThreshold(Duration.ZERO), work))
        .extracting(event -> event.getBoolean("acquired"))
        .containsExactly(false);
    assertThat(Recordings.of(WAIT, settings -> settings.withThreshold(Duration.ofHours(1)), work))
        .isEmpty();
  }

  @Test
  void fallbackNamesTheCallSiteTheAttemptsAndTheLastStatus() throws Exception {
    TxLock lock = new EagerSubscriptionLock(RetryPolicy.fixed(3), new TicketLock());
    Task work =
        () -> {
          lock.atomic(() -> {}); // elided
          site = line(1);
          lock.atomic(() -> lock.isLocked());
        };
    List<RecordedEvent> events = Recordings.of(FALLBACK, work);
    assertThat(events)
        .extracting(
            event -> event.getString("lock"),
            event -> event.getInt("attempts"),
            event -> event.getString("lastStatus"))
        .containsExactly(tuple(nameOf(lock), 3, "other"));
    assertThat(events.get(0).getString("site")).endsWith(site);
  }

  private static void waitBehindHolder(TxLock lock, Task take) throws Exception {
    Thread waiter = Thread.currentThread();
    Worker<Void> holder =
        Worker.run(
            () -> {
              Thread.currentThread().setName("holder");
              lock.lock();
              holdUp(lock, waiter);
            });
    Eventually.until("the holder has the lock", () -> lock.toString().endsWith("holder]"));
    take.run();
    if (lock.isHeldByCurrentThread()) {
      lock.unlock();
    }
    holder.join();
  }

  private static void holdUp(TxLock lock, Thread waiter) throws Exception {
    Eventually.until("the waiter queues", () -> lock.hasQueuedThread(waiter));
    Thread.sleep(25);
    lock.unlock();
  }
}
