package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.assertNoSeedFails;
import static io.txsync.htm.sim.machine.Checks.require;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.locks.AahtmMutex;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmTatasLock;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.HleLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.PriorityTatasLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TatasLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxIntArray;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Searches for a schedule that breaks one of the library's locks. */
@Tag("slow")
class LockSearchTest {
  private static final int ROUNDS = 40;

  enum Subject {
    TATAS,
    PRIORITY_TATAS,
    TICKET,
    FAIR_TICKET,
    SCOUTING_TATAS,
    SCOUTING_PRIORITY_TATAS,
    SCOUTING_TICKET,
    SCOUTING_FAIR_TICKET,
    SCOUTING_MUTEX,
    EAGER_ELISION,
    LAZY_ELISION,
    HLE;

    /** The seed decides whether scouts and elided sections run in hardware. */
    static TxLock newLock(Map<String, String> arguments) {
      if (ThreadLocalRandom.current().nextBoolean()) {
        HybridEngines.bareHardware(HtmProfile.of(Core.machine())).install();
      }
      return switch (valueOf(arguments.get("subject"))) {
        case TATAS -> new TatasLock();
        case PRIORITY_TATAS -> new PriorityTatasLock();
        case TICKET -> new TicketLock();
        case FAIR_TICKET -> new TicketLock(true);
        case SCOUTING_TATAS -> new AahtmTatasLock(ScoutPolicy.paper());
        case SCOUTING_PRIORITY_TATAS ->
            new AahtmPriorityTatasLock(ScoutPolicy.paper().withMaxScouts(1));
        case SCOUTING_TICKET -> new AahtmTicketLock(false, ScoutPolicy.always());
        case SCOUTING_FAIR_TICKET -> new AahtmTicketLock(true, ScoutPolicy.paper());
        case SCOUTING_MUTEX -> new AahtmMutex(new TicketLock(), ScoutPolicy.paper());
        case EAGER_ELISION -> new EagerSubscriptionLock();
        case LAZY_ELISION -> new LazySubscriptionLock();
        case HLE -> new HleLock();
      };
    }
  }

  /** Cores take the lock in every way there is, give up on it, and interrupt each other. */
  static final class Exclusion implements Program {
    private final Thread[] threads = new Thread[Core.count()];
    private final AtomicInteger sections = new AtomicInteger();
    private final TxLock lock;
    private final TxInt counter;
    private boolean occupied;

    Exclusion(Map<String, String> arguments) {
      lock = Subject.newLock(arguments);
      counter = new TxInt(0);
    }

    @Override
    public void run(int core) {
      threads[core] = Thread.currentThread();
      Random random = ThreadLocalRandom.current();
      for (int i = 0; i < ROUNDS; i++) {
        if (random.nextInt(3) == 0) {
          lock.atomic(() -> counter.set(counter.get() + 1));
          sections.incrementAndGet();
        } else if (acquire(random)) {
          occupy(random);
          lock.unlock();
          sections.incrementAndGet();
        }
        Thread victim = threads[random.nextInt(threads.length)];
        if (victim != null && random.nextInt(8) == 0) {
          victim.interrupt();
        }
        Core.completeOperation();
      }
    }

    @SuppressWarnings("LockNotBeforeTry") // the caller unlocks
    private boolean acquire(Random random) {
      try {
        switch (random.nextInt(5)) {
          case 0 -> lock.lock();
          case 1 -> lock.lock(counter::get);
          case 2 -> lock.lockInterruptibly();
          case 3 -> {
            return lock.tryLock();
          }
          default -> {
            return lock.tryLock(1L << random.nextInt(18), NANOSECONDS);
          }
        }
        return true;
      } catch (InterruptedException e) {
        require(!lock.isHeldByCurrentThread(), "an interrupted waiter has the lock");
        return false;
      }
    }

    /** Some sections are long enough for the waiters to park. */
    private void occupy(Random random) {
      require(!occupied, "two cores hold the lock");
      occupied = true;
      int seen = counter.get();
      Core.compute(1L << random.nextInt(19));
      counter.set(seen + 1);
      occupied = false;
    }

    @Override
    public void check() {
      require(counter.get() == sections.get(), "an update was lost");
      require(!lock.isLocked() && !lock.hasQueuedThreads(), "the lock is not idle");
    }
  }

  @ParameterizedTest
  @EnumSource
  void noScheduleOfTimeoutsAndInterruptsAdmitsTwoHoldersOrStrandsAWaiter(Subject subject) {
    assertNoSeedFails(Exclusion.class, subject.name());
  }

  /** A buffer of one item. A signal that a timed-out waiter swallows leaves another asleep. */
  static final class HandOver implements Program {
    private final TxLock lock;
    private final Condition emptied;
    private final Condition filled;
    private boolean full;

    HandOver(Map<String, String> arguments) {
      lock = Subject.newLock(arguments);
      emptied = lock.newCondition();
      filled = lock.newCondition();
    }

    @Override
    public void run(int core) throws InterruptedException {
      boolean produces = core % 2 == 0;
      for (int i = 0; i < ROUNDS / 2; i++) {
        lock.lock();
        try {
          while (full == produces) {
            await(produces ? emptied : filled);
          }
          full = produces;
          (produces ? filled : emptied).signal();
        } finally {
          lock.unlock();
        }
        Core.completeOperation();
      }
    }

    @SuppressWarnings("WaitNotInLoop") // the caller loops
    private void await(Condition condition) throws InterruptedException {
      Random random = ThreadLocalRandom.current();
      if (random.nextBoolean()) {
        condition.await();
      } else {
        long nanos = 1L << random.nextInt(16);
        long start = System.nanoTime();
        boolean signalled = condition.await(nanos, NANOSECONDS);
        require(signalled || System.nanoTime() - start >= nanos, "a wait timed out early");
      }
      require(lock.getHoldCount() == 1, "a waiter woke without the lock");
    }

    @Override
    public void check() {
      require(!full, "an item is left");
    }
  }

  @ParameterizedTest
  @EnumSource(
      names = {
        "TATAS",
        "TICKET",
        "FAIR_TICKET",
        "SCOUTING_PRIORITY_TATAS",
        "SCOUTING_MUTEX",
        "EAGER_ELISION"
      })
  void noScheduleLosesASignal(Subject subject) {
    assertNoSeedFails(HandOver.class, subject.name());
  }

  /** Every core is always in line, so each joins it far behind the distances that scout. */
  static final class LongLine implements Program {
    private final TxLock lock = new AahtmTicketLock(true, ScoutPolicy.paper());
    private final TxIntArray cells = new TxIntArray(1 << 14);

    @Override
    public void run(int core) {
      while (Core.isRunning()) {
        int first = ThreadLocalRandom.current().nextInt(cells.length() / 2);
        lock.atomic(
            () -> {
              for (int i = 0; i < 20; i++) {
                cells.add(first + 64 * i, 1);
              }
            });
        Core.completeOperation();
      }
    }
  }

  @Test
  void fairWaitersThatJoinedFarBackScoutWhenTheyMoveIntoRange() {
    Result result =
        Simulation.of(LongLine.class).on(Machine.broadwell(), 16).measuring(64, 100).run();
    assertThat(result.count(Count.SCOUTS)).isGreaterThan(result.count(Count.OPERATIONS) / 2);
  }
}
