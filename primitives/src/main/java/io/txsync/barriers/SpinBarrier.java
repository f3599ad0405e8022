package io.txsync.barriers;

import java.util.Objects;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CyclicBarrier} for short phases, whose parties stay awake for a moment before they park.
 *
 * <pre>{@code
 * CyclicBarrier barrier = new SpinBarrier(threads);
 * for (Step step : steps) {
 *   step.runShare(id);
 *   barrier.await();
 * }
 * }</pre>
 *
 * <p>A waiter spins for some microseconds if the parties fit the cores, yields for about a tenth of
 * a millisecond, and then parks. The arrival index, the action, timeouts, interrupts, breakage and
 * {@code reset} work as in the superclass, and any number of threads may share the barrier.
 *
 * <h2>Differences from {@code CyclicBarrier}</h2>
 *
 * <ul>
 *   <li>It is final.
 *   <li>{@code isBroken} and {@code getNumberWaiting} answer at once while the action runs.
 *   <li>{@code await} throws {@link IllegalStateException} inside a transaction, and from the
 *       barrier's own action.
 *   <li>{@code await} and {@code reset} end a {@linkplain io.txsync.stm.Scouting scout} that calls
 *       them, and change nothing.
 * </ul>
 */
public final class SpinBarrier extends AbstractBarrier {
  /**
   * Creates a barrier that trips when {@code parties} threads wait at it.
   *
   * @throws IllegalArgumentException if {@code parties} is less than 1
   */
  public SpinBarrier(int parties) {
    this(parties, null);
  }

  /**
   * Creates a barrier at which the last party to arrive runs {@code action}, if there is one,
   * before the others go on.
   *
   * @throws IllegalArgumentException if {@code parties} is less than 1
   */
  public SpinBarrier(int parties, @Nullable Runnable action) {
    super(parties, action);
  }

  /**
   * As {@link #await()}. The scout is ignored, so that this class can stand in for {@link
   * AahtmBarrier} in a comparison.
   */
  public int await(Supplier<?> scout) throws InterruptedException, BrokenBarrierException {
    Objects.requireNonNull(scout, "scout");
    return await();
  }
}
