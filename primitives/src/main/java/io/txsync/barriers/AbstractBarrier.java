package io.txsync.barriers;

import io.txsync.internal.Backoff;
import io.txsync.internal.StackRoom;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.Yielding;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Transactions;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * {@link CyclicBarrier}'s contract over {@link Phases}. Of the superclass's state, only the number
 * of parties is used.
 *
 * <p>Once the last party has arrived, the phase is in its hands alone. While it runs the action,
 * newcomers, parties that want to give up and resets all wait for the outcome.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
public abstract class AbstractBarrier extends CyclicBarrier {
  private static final VarHandle PHASES =
      VarHandles.field(MethodHandles.lookup(), "phases", Phases.class);

  /** In place of a timeout in nanoseconds. */
  static final long UNTIMED = -1;

  private static final int TIMED_OUT = -1;

  static {
    StackRoom.initialize(MethodHandles.lookup(), Backoff.class, Wait.class, Yielding.class);
    boolean unused = Transactions.isActive(); // initializes the classes behind it too
  }

  private final @Nullable Runnable action;
  private final PhaseWaiting waiting;

  /** Replaced, by whoever notices first, once a reset has retired it. */
  private volatile Phases phases;

  /** The thread inside the action. Plain: a thread only ever compares it with itself. */
  private @Nullable Thread actionThread;

  /** Whether the running action has called {@link #reset}. Touched only by that thread. */
  private boolean resetByAction;

  AbstractBarrier(int parties, @Nullable Runnable action) {
    super(requirePositive(parties));
    this.action = action;
    this.waiting = new PhaseWaiting(this, parties);
    this.phases = new Phases(parties);
  }

  @Override
  public int getParties() {
    return super.getParties();
  }

  @Override
  public int await() throws InterruptedException, BrokenBarrierException {
    return arriveAndWait(UNTIMED, null);
  }

  @Override
  public int await(long timeout, TimeUnit unit)
      throws InterruptedException, BrokenBarrierException, TimeoutException {
    int index = arriveAndWait(Math.max(unit.toNanos(timeout), 0), null);
    if (index == TIMED_OUT) {
      throw new TimeoutException();
    }
    return index;
  }

  @Override
  public boolean isBroken() {
    long state = phases.state();
    return Phases.isBroken(state) && !Phases.isRetired(state);
  }

  @Override
  public int getNumberWaiting() {
    Phases current = phases;
    long state = current.state();
    return Phases.isBroken(state) ? 0 : getParties() - current.missing(state);
  }

  @Override
  public void reset() {
    Scouts.stop();
    if (isInAction()) {
      resetByAction = true; // takes effect when the action ends, so that no two actions overlap
      return;
    }
    while (true) {
      Phases current = phases;
      long state = current.state();
      if (current.isRunningAction(state)) {
        waiting.awaitEnd(current, state, Wait.uninterruptibly());
      } else if (Phases.isRetired(state) || current.tryRetire(state)) {
        replace(current);
        return;
      }
    }
  }

  /** Returns the arrival index, or {@link #TIMED_OUT}. */
  final int arriveAndWait(long nanos, @Nullable Supplier<?> scout)
      throws InterruptedException, BrokenBarrierException {
    checkMayWait();
    while (true) {
      Phases current = phases;
      long state = current.state();
      int index = current.missing(state) - 1;
      if (Phases.isRetired(state)) {
        replace(current);
      } else if (Phases.isBroken(state)) {
        current.sleepers.wakeAllOrNone(); // whoever broke it may have had no stack for that
        throw new BrokenBarrierException();
      } else if (current.isRunningAction(state)) {
        waiting.awaitEnd(current, state, Wait.uninterruptibly());
      } else if (Thread.currentThread().isInterrupted()) {
        if (current.tryBreak(state)) {
          return giveUp();
        }
      } else if (index == 0 && action == null) {
        if (current.tryTrip(state)) {
          return 0;
        }
      } else if (index == 0) {
        StackRoom.requireMuch(); // for ending the phase, which nobody else could
        if (current.tryArrive(state)) {
          return runAction(current, state + 1);
        }
      } else if (current.tryArrive(state)) {
        try {
          return awaitOthers(current, state, index, nanos, scout);
        } catch (VirtualMachineError noRoom) {
          // The party leaves, so its arrival must not let the others through.
          if (current.tryBreakPhase(state)) {
            throw noRoom;
          }
          return outcomeOf(current, state, index);
        }
      }
    }
  }

  private int runAction(Phases current, long state) {
    actionThread = Thread.currentThread();
    resetByAction = false;
    boolean completed = false;
    try {
      Objects.requireNonNull(action).run();
      completed = true;
      return 0;
    } finally {
      actionThread = null;
      // No other thread writes the word while the action runs, so none of these fails.
      if (!completed) {
        current.tryBreak(state);
      } else if (resetByAction) {
        current.tryRetire(state);
      } else {
        current.tryTrip(state);
      }
    }
  }

  private int awaitOthers(
      Phases current, long arrival, int index, long nanos, @Nullable Supplier<?> scout)
      throws InterruptedException, BrokenBarrierException {
    // The time starts now, as in the JDK: sitting out the last phase's action does not count.
    Wait wait = nanos == UNTIMED ? Wait.interruptibly() : Wait.forNanos(nanos);
    if (scout != null && !current.hasEnded(arrival)) {
      Scouts.run(scout::get, () -> current.hasEnded(arrival));
    }
    if (!waiting.awaitEnd(current, arrival, wait)) {
      if (current.tryBreakPhase(arrival)) {
        return giveUp();
      }
      waiting.awaitEnd(current, arrival, Wait.uninterruptibly()); // the action may be running
    }
    return outcomeOf(current, arrival, index);
  }

  /** For a party whose phase has ended, or is about to once the action has. */
  private int outcomeOf(Phases current, long arrival, int index) throws BrokenBarrierException {
    for (int round = 0; !current.hasEnded(arrival); ) {
      round = Backoff.idle(round); // this needs no heap
    }
    if (current.isSamePhase(current.state(), arrival)) {
      throw new BrokenBarrierException();
    }
    return index;
  }

  /** The outcome for the party that broke the barrier. */
  private static int giveUp() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    return TIMED_OUT;
  }

  private void replace(Phases retired) {
    PHASES.compareAndSet(this, retired, new Phases(getParties()));
  }

  private boolean isInAction() {
    return actionThread == Thread.currentThread();
  }

  private void checkMayWait() {
    if (Transactions.isActive()) {
      Scouts.stop();
      throw new IllegalStateException(
          "cannot wait at a barrier inside a transaction, which may run more than once");
    }
    if (isInAction()) {
      throw new IllegalStateException("a barrier's action cannot wait at that barrier");
    }
  }

  private static int requirePositive(int parties) {
    if (parties <= 0) {
      throw new IllegalArgumentException("parties must be positive, not " + parties);
    }
    return parties;
  }
}
