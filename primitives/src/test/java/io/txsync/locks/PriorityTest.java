package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.useAlone;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who goes first at the locks with priority, and what becomes of those who are overtaken. */
@SuppressWarnings("LockNotBeforeTry")
class PriorityTest {
  private final AahtmPriorityTatasLock lock = new AahtmPriorityTatasLock(ScoutPolicy.always());
  private final List<String> order = new CopyOnWriteArrayList<>();
  private final List<Worker<Void>> waiters = new ArrayList<>();

  @ParameterizedTest(name = "after long use: {0}")
  @ValueSource(booleans = {false, true})
  void callersWithPriorityGoFirstInOrderOfArrival(boolean usedAlone) throws Exception {
    PriorityTatasLock plain = new PriorityTatasLock();
    if (usedAlone) {
      useAlone(plain);
    }
    plain.lock();
    arrive(plain, "plain 1", plain::lock);
    arrive(plain, "urgent 1", plain::lockWithPriority);
    arrive(plain, "plain 2", plain::lock);
    arrive(plain, "urgent 2", plain::lockWithPriority);
    assertThat(orderAfterReleasing(plain))
        .containsExactly("urgent 1", "urgent 2", "plain 1", "plain 2");
  }

  @Test
  void holderReentersWithPriority() {
    lock.lockWithPriority();
    lock.lockWithPriority();
    assertThat(lock.getHoldCount()).isEqualTo(2);
  }

  @Test
  void urgentGoesBeforeWarmAndWarmBeforeCold() throws Exception {
    lock.lock();
    arrive(lock, "cold", lock::lock);
    arrive(lock, "warm 1", () -> lock.lock(() -> 1));
    arrive(lock, "urgent", lock::lockWithPriority);
    arrive(lock, "warm 2", () -> lock.lock(() -> 1));
    assertThat(orderAfterReleasing(lock)).containsExactly("urgent", "warm 1", "warm 2", "cold");
  }

  @Test
  void coldWaiterIsOvertakenBy64WarmOnesAtMost() throws Exception {
    lock.lock();
    arrive(lock, "cold", lock::lock);
    for (int i = 0; i < 67; i++) {
      arrive(lock, "warm", () -> lock.lock(() -> 1));
    }
    assertThat(orderAfterReleasing(lock).indexOf("cold")).isEqualTo(64);
  }

  @ParameterizedTest(name = "after long use: {0}")
  @ValueSource(booleans = {false, true})
  void overtakerThatIsInterruptedDoesNotStrandTheDisplacedWaiter(boolean usedAlone)
      throws Exception {
    if (usedAlone) {
      useAlone(lock);
    }
    for (int round = 0; round < 20; round++) {
      lock.lock();
      Worker<Void> displaced = enqueue(lock);
      displaced.awaitParked();
      Worker<Void> warm =
          enqueue(
              lock,
              () -> {
                try {
                  lock.lockInterruptibly(() -> 1);
                  lock.unlock();
                } catch (InterruptedException expected) {
                  // Whether the interrupt or the release comes first is the race under test.
                }
              });
      warm.awaitParked();
      warm.interrupt();
      lock.unlock();
      warm.join();
      displaced.join();
    }
    assertThat(lock.hasQueuedThreads()).isFalse();
  }

  @Test
  void displacedWaitersCanStillTimeOutOrBeInterrupted() throws Exception {
    lock.lock();
    Worker<Void> interrupted = enqueue(lock, lock::lockInterruptibly);
    Worker<Void> timed = enqueue(lock, () -> assertThat(lock.tryLock(100, MILLISECONDS)).isFalse());
    arrive(lock, "cold", lock::lock);
    arrive(lock, "urgent", lock::lockWithPriority);
    interrupted.interrupt();
    assertThat(interrupted.failure()).isInstanceOf(InterruptedException.class);
    timed.join();
    assertThat(lock.getQueueLength()).isEqualTo(2);
    assertThat(orderAfterReleasing(lock)).containsExactly("urgent", "cold");
  }

  @Test
  void papersPolicyScoutsFourTimesInPlaceOfSpinningAndOnlyAtAHeldLock() throws Exception {
    ScoutPolicy paper = ScoutPolicy.paper();
    for (TxLock each :
        List.of(
            new AahtmTatasLock(paper),
            new AahtmPriorityTatasLock(paper),
            new AahtmMutex(new ReentrantLock(), paper))) {
      AtomicInteger runs = new AtomicInteger();
      each.lock(runs::incrementAndGet);
      assertThat(runs).hasValue(0);
      arrive(each, "scout", () -> each.lock(runs::incrementAndGet));
      orderAfterReleasing(each);
      assertThat(runs).hasValue(4);
      assertThat(each.stats().scouts()).isEqualTo(4);
    }
  }

  private void arrive(TxLock at, String name, Task acquire) throws Exception {
    Worker<Void> waiter =
        enqueue(
            at,
            () -> {
              acquire.run();
              order.add(name);
              at.unlock();
            });
    waiter.awaitParked();
    waiters.add(waiter);
  }

  private List<String> orderAfterReleasing(TxLock held) throws Exception {
    held.unlock();
    for (Worker<Void> waiter : waiters) {
      waiter.join();
    }
    return order;
  }
}
