package io.txsync.locks;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How long running threads may barge past a waiter, and what becomes of an unused offer. */
final class PatienceTest {
  private final TicketQueue queue = new TicketQueue();

  @Test
  void deadlineRunsFromTheArrivalAndNotFromBecomingFirst() {
    List<Waiter> waiters = Stream.generate(() -> new Waiter(false)).limit(3).toList();
    long before = System.nanoTime();
    waiters.forEach(queue::add);
    long after = System.nanoTime();

    queue.remove(waiters.get(0));
    queue.remove(waiters.get(1));

    assertThat(waiters.get(2).deadline - Waiter.patienceBehind(2)).isBetween(before, after);
  }

  @Test
  void releasesAloneMakeAWaiterStarvingHoweverManyCameBefore() {
    TicketLock lock = new TicketLock();
    Waiter waiter = new Waiter(false);
    lock.enqueue(waiter);
    waiter.deadline = System.nanoTime() + DAYS.toNanos(1);
    release(lock, 100_000);
    assertThat(waiter.isStarving()).isFalse();

    waiter.deadline = System.nanoTime();
    release(lock, Waiter.MAX_RELEASES_PER_LOOK);

    assertThat(waiter.isStarving()).isTrue();
  }

  @Test
  void holdersLookAtEachReleaseAgainOnceSectionsAreLong() throws Exception {
    Waiter waiter = new Waiter(false);
    queue.add(waiter);
    waiter.deadline = System.nanoTime() + DAYS.toNanos(1);
    Eventually.until(
        "looks are rare", () -> afterShortSections(waiter) == Waiter.MAX_RELEASES_PER_LOOK);

    waiter.lookedAt -= SECONDS.toNanos(1);

    assertThat(waiter.beforeRelease(true)).isOne();
  }

  @Test
  void firstLookNoticesADeadlineThatHasPassed() {
    Waiter waiter = new Waiter(false);
    waiter.deadline = System.nanoTime();

    waiter.beforeRelease(false);

    assertThat(waiter.isStarving()).isTrue();
  }

  @Test
  void earlyLooksDoNotMakeLaterOnesRarer() {
    Waiter waiter = new Waiter(false);
    waiter.deadline = System.nanoTime() + DAYS.toNanos(1);

    assertThat(Stream.generate(() -> waiter.beforeRelease(false)).limit(100)).containsOnly(1);
  }

  private static int afterShortSections(Waiter waiter) {
    waiter.beforeRelease(true);
    waiter.beforeRelease(true);
    return waiter.beforeRelease(true);
  }

  @Test
  void waiterThatRunsJustBeforeItsDeadlineStarvesAtOnce() {
    Waiter waiter = new Waiter(false);
    waiter.deadline = System.nanoTime() + Waiter.WAKING_NANOS;

    waiter.noteRunning();

    assertThat(waiter.isStarving()).isTrue();
  }

  @Test
  void waiterThatFindsItselfStarvingHasTheLockKeptFromTheNextRelease() {
    TicketLock lock = new TicketLock();
    Waiter waiter = new Waiter(false);
    lock.enqueue(waiter);
    waiter.deadline = System.nanoTime() + DAYS.toNanos(1);
    release(lock, 1);

    waiter.deadline = System.nanoTime();
    lock.noteRunning(waiter);
    release(lock, 1);

    assertThat(lock.tryAcquire()).isFalse();
  }

  @Test
  void onlyAHolderThatAwaitsIsKnownNotToComeBack() {
    TicketLock lock = new TicketLock();
    release(lock, 1);
    assertThat(lock.wasLeftToAwait(lock.version())).isFalse();

    lock.lock();
    long unused = lock.releaseAll();

    assertThat(lock.wasLeftToAwait(lock.version())).isTrue();
  }

  @Test
  void unusedOfferLapsesUntilTheWaiterRuns() throws Exception {
    Waiter waiter = new Waiter(true);

    assertThat(waiter.hasLapsed(2)).isFalse();
    Eventually.until("the offer lapses", () -> waiter.hasLapsed(2));
    assertThat(waiter.hasLapsed(4)).isTrue();
    waiter.noteRunning();

    assertThat(waiter.hasLapsed(6)).isFalse();
  }

  @Test
  void nowServingSkipsTheTicketsOfThoseWhoGaveUp() {
    List<Waiter> waiters = Stream.generate(() -> new Waiter(false)).limit(4).toList();
    waiters.forEach(queue::add);
    assertThat(waiters).map(queue::distanceOf).containsExactly(1L, 2L, 3L, 4L);

    queue.remove(waiters.get(1));
    queue.remove(waiters.get(0));

    assertThat(waiters.subList(2, 4)).map(queue::distanceOf).containsExactly(1L, 2L);
  }

  private static void release(TicketLock lock, int times) {
    for (int i = 0; i < times; i++) {
      assertThat(lock.tryLock()).isTrue();
      lock.unlock();
    }
  }
}
