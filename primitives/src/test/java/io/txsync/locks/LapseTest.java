package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.IdleStrategyContract.Calling;
import io.txsync.stm.ChildJvm;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;

/** A lock is not kept free for long for a waiter that cannot run. */
@SuppressWarnings("LockNotBeforeTry")
final class LapseTest {
  private final Gate stuck = new Gate();

  @Test
  void newcomerGetsALockWhoseStarvingWaiterDoesNotRun() throws Exception {
    TxLock lock = new TicketLock(false, new Calling(stuck::pass));
    Worker<Void> waiter = offerToAStuckWaiter(lock);

    Worker.run(() -> holding(lock, () -> {})).join();

    assertThat(lock.hasQueuedThread(waiter.thread())).isTrue();
    stuck.open();
    waiter.join();
  }

  @Test
  void threadThatNeverQueuesGetsItToo() throws Exception {
    TxLock lock = new TicketLock(false, new Calling(stuck::pass));
    Worker<Void> waiter = offerToAStuckWaiter(lock);

    Eventually.until("the offer lapses", () -> lock.tryLock(0, SECONDS));

    lock.unlock();
    stuck.open();
    waiter.join();
  }

  @Test
  void fairLockKeepsItsOffer() throws Exception {
    TxLock lock = new TicketLock(true, new Calling(stuck::pass));
    Worker<Void> waiter = offerToAStuckWaiter(lock);

    assertThat(lock.tryLock(3 * new Waiter(true).offerNanos(), NANOSECONDS)).isFalse();

    stuck.open();
    waiter.join();
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void parkedThreadGetsPastVirtualOnesThatHaveNoCarrier(@TempDir Path folder) throws Exception {
    assertThat(ChildJvm.run(folder, NoCarrier.class, "-Djdk.virtualThreadScheduler.parallelism=1"))
        .isEqualTo("still queued: 2");
  }

  private Worker<Void> offerToAStuckWaiter(TxLock lock) throws Exception {
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    stuck.awaitArrivals(1);
    Thread.sleep(NANOSECONDS.toMillis(Waiter.patienceBehind(0)) + 1);
    lock.unlock();
    return waiter;
  }

  static final class NoCarrier {
    private NoCarrier() {}

    public static void main(String[] args) throws Exception {
      TxLock lock = new AahtmTicketLock();
      lock.lock();
      Crowd.startVirtual(2, id -> holding(lock, () -> {}));
      Eventually.until("both queue", () -> lock.getQueueLength() == 2);
      Worker<Void> last = enqueue(lock);
      last.awaitParked();
      AtomicBoolean hogging = new AtomicBoolean();
      Crowd.startVirtual(
          1,
          id -> {
            for (hogging.set(true); hogging.get(); ) {
              Thread.onSpinWait();
            }
          });
      Eventually.until("the carrier is taken", hogging::get);

      lock.unlock();

      last.join();
      System.out.println("still queued: " + lock.getQueueLength());
    }
  }
}
