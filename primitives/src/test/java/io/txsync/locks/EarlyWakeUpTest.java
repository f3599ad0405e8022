package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.startWaiting;

import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.lang.reflect.Field;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;

/** A slow release can wake a condition's waiter while a signal is still queueing it. */
final class EarlyWakeUpTest {
  /** The real race is a few nanoseconds wide, so this makes the release's call itself. */
  @Test
  void waiterThatIsWokenJustBeforeItsSignalIsWokenAgain() throws Exception {
    TxLock lock = new TicketLock();
    Condition condition = lock.newCondition();
    Worker<Void> worker = startWaiting(lock, condition::awaitUninterruptibly);
    worker.awaitParked();
    Waiter waiter = (Waiter) field(((Chain<?>) field(condition, "entries")).head, "waiter");

    waiter.wake();

    Eventually.until("it asks to be woken", () -> waiter.status == Waiter.Status.PARKED);
    holding(lock, condition::signal);
    worker.join();
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
