package io.txsync.htm.sim;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.core.AbstractHtm;
import io.txsync.htm.core.Attempt;
import io.txsync.htm.sim.line.Bus;
import io.txsync.htm.sim.line.Hardware;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Htm} that tracks accesses by cache line, within the limits of an {@link HtmProfile}.
 *
 * <pre>{@code
 * CacheLineHtm htm = new CacheLineHtm(HtmProfile.rock());
 * TxLock lock = new EagerSubscriptionLock(RetryPolicy.heuristic(), new TicketLock(), htm);
 * htm.forceAborts(1, 2, HtmStatus.CAPACITY); // the next transaction overflows at its third access
 * }</pre>
 *
 * <ul>
 *   <li>Each cell, and each node of a collection, has a line to itself. An array of cells starts at
 *       a line and is packed, so neighbouring elements conflict.
 *   <li>A read conflicts with every other transaction that has written the line, and a write also
 *       with those that have read it. The profile says when that is settled, and by which manager;
 *       usually the requester wins at once. A loser notices at its next access or its commit.
 *   <li>Every other access to a cell in the process wins against a transaction here. A software
 *       transaction's writes count when it commits.
 * </ul>
 *
 * <p><b>Creating one slows all cells in the process</b> from then on, because every access has to
 * be seen. It is meant for tests and studies.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class CacheLineHtm extends AbstractHtm implements Htm {
  /** For {@link #forceAborts}: after all of the accesses. */
  public static final int AT_COMMIT = Integer.MAX_VALUE;

  private static final int ABORT_BITS =
      HtmStatus.RETRY
          | HtmStatus.CONFLICT
          | HtmStatus.CAPACITY
          | HtmStatus.DEBUG
          | HtmStatus.NESTED;

  private final HtmProfile profile;

  private final Hardware hardware;

  /** Guards the orders. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Queue<Order> orders = new ArrayDeque<>();

  /** Creates a back end that behaves as {@code profile} says. */
  public CacheLineHtm(HtmProfile profile) {
    this.profile = Objects.requireNonNull(profile, "profile");
    this.hardware = new Hardware(profile.design());
    Bus.snoopOnCells();
  }

  /**
   * Makes each of the next transactions that begin here abort, unless it has done so by itself.
   * Several calls take effect one after the other.
   *
   * @param transactions how many
   * @param access how many cell accesses each completes first. One that has no more aborts at its
   *     commit; see {@link #AT_COMMIT}
   * @param status the {@link HtmStatus} of an abort
   * @throws IllegalArgumentException if a number is negative, or no abort could have that status
   */
  public void forceAborts(int transactions, int access, int status) {
    HtmProfile.requireAtLeast(0, transactions, "transactions");
    HtmProfile.requireAtLeast(0, access, "access");
    int code = HtmStatus.code(status);
    int allowed = code < 0 ? ABORT_BITS : HtmStatus.explicit(code) | (ABORT_BITS ^ HtmStatus.RETRY);
    if ((status & ~allowed) != 0) {
      throw new IllegalArgumentException(
          "status is not that of an abort: 0x" + Integer.toHexString(status));
    }
    lock.lock();
    try {
      if (transactions > 0) {
        orders.add(new Order(new LineAttempt.Forced(access, status), transactions));
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public String toString() {
    return "CacheLineHtm[" + profile + "]";
  }

  @Override
  protected Attempt newAttempt(boolean alwaysAbort) {
    LineAttempt.Forced forced;
    lock.lock();
    try {
      forced = nextForced();
    } finally {
      lock.unlock();
    }
    return new LineAttempt(hardware.begin(), alwaysAbort, forced);
  }

  private LineAttempt.@Nullable Forced nextForced() {
    Order order = orders.peek();
    if (order == null) {
      return null;
    }
    if (--order.left == 0) {
      orders.remove();
    }
    return order.abort;
  }

  private static final class Order {
    final LineAttempt.Forced abort;
    int left;

    Order(LineAttempt.Forced abort, int transactions) {
      this.abort = abort;
      this.left = transactions;
    }
  }
}
