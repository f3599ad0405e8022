package io.txsync.stm.engine;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One transaction's right to finish, however long it is and however often others commit.
 *
 * <p>A transaction that has wasted enough work takes a rank and posts a <em>claim</em>. Writers
 * wait before they commit until the claim is withdrawn or expires. A claim displaces any of a later
 * rank, so each starving transaction is the senior one in the end.
 *
 * <p>Claims expire because the claimant runs user code, which may wait for one of the writers it
 * holds off: for a monitor, say. Each expiry doubles the claimant's next term, so some term is long
 * enough. Claims are advice; no engine's safety rests on them. A writer that looked just before a
 * claim was posted commits once more, and the claimant retries under the same claim.
 */
final class Seniority {
  /** In memory reads: some microseconds of lost work, about what a claim costs the writers. */
  private static final int TOLERATED_WASTE = 4096;

  /** An abort unwinds the stack and repeats the body: a microsecond, or some 500 reads. */
  private static final int ABORT_COST = 512;

  /** Enough for about 100,000 reads; short enough to go unnoticed if the claimant blocks. */
  private static final long FIRST_TERM_NANOS = 1_000_000;

  /** Most claims end within the time that parking and being woken would take. */
  private static final long SPIN_NANOS = 20_000;

  private static final AtomicLong RANKS = new AtomicLong();
  private static final AtomicReference<@Nullable Claim> SENIOR = new AtomicReference<>();

  private long waste;

  /** 0 until the transaction first starves. Lower is more senior. */
  private long rank;

  private long termNanos = FIRST_TERM_NANOS;
  private @Nullable Claim claim;

  /** When the attempt began, or 0 for a first attempt, which is not worth a look at the clock. */
  private long attemptStart;

  // Why and when the transaction took its rank, for a flight recording.
  private @Nullable String cause;
  private long starvedAt;

  /** Holds a writer back while another thread's claim stands. Waits for one claim at most. */
  static void deferToSenior() {
    Claim senior = SENIOR.get();
    if (senior != null && senior.thread != Thread.currentThread() && !SoleWriter.isThisThread()) {
      senior.awaitEnd();
    }
  }

  /** An attempt other than the first is about to start. */
  void attemptStarts() {
    attemptStart = System.nanoTime();
  }

  /** Counts an abort. A body that plainly outlasts its term gets a longer one at once. */
  void attemptLost() {
    long nanos = attemptStart == 0 ? 0 : System.nanoTime() - attemptStart;
    attemptStart = 0;
    // Twice, because a body that waits for a writer it holds off always outlasts its term a little.
    if (nanos > 2 * termNanos) {
      termNanos = 2 * nanos;
      withdrawClaim();
      postClaim("long attempt");
    } else {
      addWaste(ABORT_COST, "lost attempts");
    }
  }

  /** Counts lost work, and posts a claim once there has been too much. */
  void setBack(int cost) {
    addWaste(cost, "delays");
  }

  /** Whether writers are being held off for this transaction, or have been. */
  boolean hasClaimed() {
    return claim != null;
  }

  /** Whether writers are being held off for this transaction now. */
  boolean isSenior() {
    return claim != null && SENIOR.get() == claim;
  }

  /** The transaction is over, or going to sleep. Tells whether it ever starved. */
  boolean reset() {
    waste = 0;
    attemptStart = 0;
    if (rank == 0) {
      return false;
    }
    rank = 0;
    termNanos = FIRST_TERM_NANOS;
    withdrawClaim();
    return true;
  }

  /** Claims the turn after an irrevocable attempt's. The wait for that is not the body's time. */
  void shutOut() {
    attemptStart = 0;
    postClaim("shut out");
  }

  /** Tells a flight recording of the starvation that {@link #reset} has just ended. */
  void report(boolean committed) {
    if (cause != null && Flight.isOn()) {
      Flight.starvation(cause, System.nanoTime() - starvedAt, committed);
    }
  }

  private void addWaste(int cost, String reason) {
    waste += cost;
    if (waste > TOLERATED_WASTE) {
      waste = 0;
      postClaim(reason);
    }
  }

  private void postClaim(String reason) {
    if (rank == 0) {
      if (Transaction.OBSERVABLE) {
        cause = reason;
        starvedAt = System.nanoTime();
      }
      rank = RANKS.incrementAndGet();
    }
    Claim senior = SENIOR.get();
    if (senior != null && senior.rank <= rank && senior.remainingNanos() > 0) {
      return; // this transaction's own claim, or one that goes first
    }
    Claim old = claim;
    if (old != null && old.remainingNanos() <= 0) {
      termNanos *= 2;
    }
    Claim posted = new Claim(rank, System.nanoTime() + termNanos);
    if (SENIOR.compareAndSet(senior, posted)) {
      withdrawClaim();
      claim = posted;
    }
  }

  private void withdrawClaim() {
    if (claim != null) {
      SENIOR.compareAndSet(claim, null);
      claim.withdrawn.countDown();
      claim = null;
    }
  }

  private static final class Claim {
    final Thread thread = Thread.currentThread();
    final long rank;
    final long deadline;
    final CountDownLatch withdrawn = new CountDownLatch(1);

    Claim(long rank, long deadline) {
      this.rank = rank;
      this.deadline = deadline;
    }

    long remainingNanos() {
      return deadline - System.nanoTime();
    }

    void awaitEnd() {
      if (Threads.spinningCanHelp() && !Threads.isVirtual()) {
        long spinUntilRemaining = Math.max(remainingNanos() - SPIN_NANOS, 0);
        while (withdrawn.getCount() > 0 && remainingNanos() > spinUntilRemaining) {
          Thread.onSpinWait();
        }
      }
      if (!Wait.awaitUninterruptibly(withdrawn, remainingNanos())) {
        SENIOR.compareAndSet(this, null); // expired: spare other writers the look at the clock
      }
    }
  }
}
