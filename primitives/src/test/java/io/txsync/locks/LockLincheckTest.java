package io.txsync.locks;

import io.txsync.stm.TxInt;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Checks with Lincheck that a structure which is not thread-safe is linearizable under a lock. */
@Tag("slow")
class LockLincheckTest {
  /** All the locks share one check, because each check instruments every loaded class anew. */
  @Test
  void guardedQueuesAreLinearizable() {
    new StressOptions()
        .threads(2)
        .actorsPerThread(6)
        .actorsBefore(2)
        .actorsAfter(2)
        .iterations(30)
        .invocationsPerIteration(100)
        .check(Queues.class);
  }

  public enum Guard {
    TICKET,
    AAHTM,
    FAIR_AAHTM,
    PRIORITY_TATAS,
    MUTEX,
    ELIDED;

    TxLock newLock() {
      return switch (this) {
        case TICKET -> new TicketLock();
        case AAHTM, FAIR_AAHTM -> new AahtmTicketLock(this == FAIR_AAHTM);
        case PRIORITY_TATAS -> new AahtmPriorityTatasLock();
        case MUTEX -> new AahtmMutex();
        case ELIDED -> new EagerSubscriptionLock();
      };
    }
  }

  /** One queue for each kind of lock. */
  public static final class Queues {
    private final Map<Guard, GuardedQueue> queues = new EnumMap<>(Guard.class);

    public Queues() {
      for (Guard guard : Guard.values()) {
        queues.put(guard, new GuardedQueue(guard.newLock()));
      }
    }

    @Operation
    public void add(Guard guard, int item) {
      queues.get(guard).add(item);
    }

    @Operation
    public Integer poll(Guard guard) {
      return queues.get(guard).poll();
    }

    @Operation
    public List<Integer> bothLengths(Guard guard) {
      return queues.get(guard).bothLengths();
    }
  }

  /** A queue in ordinary memory, with its length in a cell as well. */
  private static final class GuardedQueue {
    private final TxLock lock;
    private final Deque<Integer> items = new ArrayDeque<>();
    private final TxInt length = new TxInt(0);

    GuardedQueue(TxLock lock) {
      this.lock = lock;
    }

    void add(int item) {
      lock.lock(items::peekLast);
      try {
        int before = length.get();
        items.add(item);
        LockSupport.parkNanos(1); // lets the other thread in, even if it has no core of its own
        length.set(before + 1);
      } finally {
        lock.unlock();
      }
    }

    Integer poll() {
      lock.lock();
      try {
        Integer item = items.poll();
        length.set(items.size());
        return item;
      } finally {
        lock.unlock();
      }
    }

    List<Integer> bothLengths() {
      return lock.atomic(() -> List.of(items.size(), length.get()));
    }
  }
}
