package io.txsync.barriers;

import io.txsync.stm.Scouting;
import java.util.Objects;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CyclicBarrier} whose early parties can {@linkplain Scouting scout} the next phase while
 * they wait for the late ones.
 *
 * <pre>{@code
 * AahtmBarrier barrier = new AahtmBarrier(threads);
 * for (Level level : levels) {
 *   barrier.await(() -> level.readShare(id));
 *   level.solveShare(id);
 * }
 * }</pre>
 *
 * <p>Without the Java agent, only {@link #await(Supplier)} has something to scout. In everything
 * else, the differences from {@code CyclicBarrier} included, this is a {@link SpinBarrier}.
 *
 * <p>After Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM", Figure 6,
 * with software transactions in place of the hardware that the paper proposes.
 */
public final class AahtmBarrier extends AbstractBarrier {
  /**
   * Creates a barrier that trips when {@code parties} threads wait at it.
   *
   * @throws IllegalArgumentException if {@code parties} is less than 1
   */
  public AahtmBarrier(int parties) {
    this(parties, null);
  }

  /**
   * Creates a barrier at which the last party to arrive runs {@code action}, if there is one,
   * before the others go on.
   *
   * @throws IllegalArgumentException if {@code parties} is less than 1
   */
  public AahtmBarrier(int parties, @Nullable Runnable action) {
    super(parties, action);
  }

  /**
   * As {@link #await()}, but a party that is not the last runs {@code scout} once, after it has
   * been counted and unless the barrier has tripped by then.
   *
   * <p>Once the barrier trips or breaks, the scout ends at its next cell access or {@link
   * Scouting#checkpoint}. A long scout of ordinary memory should call that now and then, or its
   * thread starts the next phase late.
   *
   * @param scout reads what the next phase will touch, and keeps the rules in {@link Scouting}
   */
  public int await(Supplier<?> scout) throws InterruptedException, BrokenBarrierException {
    return arriveAndWait(UNTIMED, Objects.requireNonNull(scout, "scout"));
  }

  /** Whether the caller would have to wait. The agent asks by name, before each call. */
  boolean wantsScout() {
    return getNumberWaiting() < getParties() - 1;
  }
}
