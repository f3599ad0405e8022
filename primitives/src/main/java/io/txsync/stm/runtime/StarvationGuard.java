package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.Stripe;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Sees to it that one transaction finishes, however long it is and however often others commit.
 *
 * <p>A transaction that has wasted enough work is <em>starving</em>, and attaches a {@link
 * Priority} to each partition where it loses. Their writers then wait before they commit, unless
 * they have been starving for longer. If it goes on losing in new places, as a long scan does, it
 * covers each partition as it reads it. On an engine without partitions it covers {@link
 * #ALL_MEMORY}.
 *
 * <p>Priority is a lease, because its holder runs user code, which may wait for one of the writers
 * that it holds off: for a monitor, say. Each expiry doubles the next lease, so some lease is long
 * enough. No engine's safety rests on it. A writer that looked just before it was attached commits
 * once more, and the holder tries again under the same lease.
 */
final class StarvationGuard {
  /**
   * Irrevocable blocks defer to a priority on this before they start. On an engine without
   * partitions, so does every writer.
   */
  static final Partition ALL_MEMORY = new Stripe();

  /** In memory reads: some microseconds of lost work, about what a lease costs the writers. */
  private static final int TOLERATED_WASTE = 4096;

  /** An abort unwinds the stack and repeats the body: a microsecond, or some 500 reads. */
  private static final int ABORT_COST = 512;

  /** Enough for about 100,000 reads; short enough to go unnoticed if the holder blocks. */
  private static final long FIRST_LEASE_NANOS = 1_000_000;

  /** One loss in a new place may be chance. After two, the writers are all over the reads. */
  private static final int LOSSES_ELSEWHERE = 2;

  /**
   * Priority stops new writers at once. So many losses in spite of it are to one that holds a lock
   * and has no processor, which may be the loser's own carrier.
   */
  private static final int LOSSES_PER_BACK_OFF = 8;

  private final boolean partitioned;

  /** False only while every field below has its first value. */
  private boolean disturbed;

  private long waste;
  private int lostAttempts;

  /** When the attempt began, or 0 for a first attempt, which is not worth a look at the clock. */
  private long attemptStart;

  /** Where it last lost while it had no priority. */
  private @Nullable Partition lastConflict;

  /** Why the transaction is starving, or null if it is not. */
  private @Nullable String cause;

  private long starvingSince;
  private long leaseNanos = FIRST_LEASE_NANOS;
  private @Nullable Priority priority;

  /** Whether the priority is only for a turn between irrevocable blocks. */
  private boolean awaitsAdmission;

  private boolean lostElsewhere;
  private int lossesElsewhere;

  StarvationGuard(boolean partitioned) {
    this.partitioned = partitioned;
  }

  /** Whether any transaction may have priority over {@link #ALL_MEMORY}. */
  static boolean isAnyOverAll() {
    return Partitions.hasAttachments(ALL_MEMORY);
  }

  /**
   * Holds a writer back for the present lease of each older priority on {@code partition}. If a
   * timeout or an interrupt comes first, it aborts, and the call that asked for that gives up in
   * the rerun.
   */
  void deferAt(Partition partition, Transaction writer) {
    for (Attachment attachment : Partitions.attachmentsOf(partition)) {
      if (!attachment.isLive()) {
        Partitions.detachDead(partition); // its owner may have had no memory to do so
      } else if (attachment instanceof Priority other && goesFirst(other)) {
        Wait terms = writer.commitTerms();
        other.awaitEndOfLease(terms);
        if (terms.isOver() && other.isInForce()) {
          throw writer.abortHeldOff();
        }
      }
    }
  }

  /** An attempt other than the first is about to start. */
  void attemptStarts() {
    disturbed = true;
    attemptStart = System.nanoTime();
  }

  /** Counts an abort. A body that plainly outlasts its lease gets a longer one at once. */
  void attemptLost() {
    disturbed = true;
    lostAttempts++;
    if (lostElsewhere) {
      lostElsewhere = false;
      lossesElsewhere++;
    }
    long nanos = attemptStart == 0 ? 0 : System.nanoTime() - attemptStart;
    attemptStart = 0;
    // Twice, because a body that waits for a writer it holds off always outlasts its lease a
    // little.
    if (nanos > 2 * leaseNanos) {
      leaseNanos = 2 * nanos;
      startLease("long attempt");
    } else {
      addWaste(ABORT_COST, "lost attempts");
    }
  }

  /** Counts lost work, and takes priority once there has been too much. */
  void recordDelay(int cost) {
    disturbed = true;
    addWaste(cost, "delays");
  }

  void recordConflictAt(Partition partition) {
    disturbed = true;
    if (priority == null || awaitsAdmission) {
      lastConflict = partition;
    } else if (cover(priority, partition)) {
      lostElsewhere = true;
    }
  }

  /** Whether {@link #beforeRead} has to be called. */
  boolean coversEveryRead() {
    return lossesElsewhere >= LOSSES_ELSEWHERE;
  }

  void beforeRead(Location location, int index) {
    if (priority != null && !awaitsAdmission && coversEveryRead()) {
      cover(priority, Partitions.of(location, index));
    }
  }

  /**
   * Trades any priority for the turn after an irrevocable block's, which would otherwise wait for a
   * transaction that cannot commit. The wait for that turn is not the body's time.
   */
  void shutOut() {
    disturbed = true;
    attemptStart = 0;
    if (partitioned && !awaitsAdmission) {
      withdraw();
    }
    boolean renews = priority == null || hasExpired();
    if (priority != null && renews) {
      leaseNanos *= 2;
    }
    awaitsAdmission = partitioned;
    cover(renews ? renew("shut out") : Objects.requireNonNull(priority), ALL_MEMORY);
  }

  int lostAttempts() {
    return lostAttempts;
  }

  /** Whether writers are being held off for this transaction, or have been. */
  boolean isStarving() {
    return cause != null;
  }

  /** Whether the next attempt is to start at once, since others wait for it. */
  boolean skipsBackOff() {
    return isStarving() && lostAttempts % LOSSES_PER_BACK_OFF != 0;
  }

  /** Whether every writer has to defer to this transaction now. */
  boolean hasPriorityOverAll() {
    return priority != null && priority.covers(ALL_MEMORY) && !isOutranked(ALL_MEMORY);
  }

  /**
   * The transaction is over, or going to sleep. Tells whether it ever starved.
   *
   * @param committed for a flight recording
   */
  boolean reset(boolean committed) {
    return disturbed && resetSlowly(committed);
  }

  private boolean resetSlowly(boolean committed) {
    withdraw(); // first, so that no writer waits for the event
    String starvedOf = cause;
    cause = null;
    waste = 0;
    lostAttempts = 0;
    attemptStart = 0;
    lastConflict = null;
    leaseNanos = FIRST_LEASE_NANOS;
    awaitsAdmission = false;
    lostElsewhere = false;
    lossesElsewhere = 0;
    disturbed = false;
    if (Transaction.OBSERVABLE && starvedOf != null && Flight.isOn()) {
      Flight.starvation(starvedOf, System.nanoTime() - starvingSince, committed);
    }
    return starvedOf != null;
  }

  private void addWaste(int cost, String reason) {
    waste += cost;
    if (waste <= TOLERATED_WASTE) {
      return;
    }
    waste = 0;
    if (priority == null) {
      startLease(reason);
    } else if (hasExpired()) {
      leaseNanos *= 2;
      startLease(reason);
    } else {
      coverLastConflict(priority);
    }
  }

  private boolean hasExpired() {
    return priority != null && !priority.isInForce();
  }

  private void startLease(String reason) {
    coverLastConflict(renew(reason));
  }

  private Priority renew(String reason) {
    long now = System.nanoTime();
    if (cause == null) {
      starvingSince = now;
      cause = reason;
    }
    if (priority == null) {
      StackRoom.require(); // for withdrawing it
      priority = new Priority(starvingSince);
    }
    priority.extendTo(now + leaseNanos);
    return priority;
  }

  private void coverLastConflict(Priority own) {
    awaitsAdmission = false;
    Partition partition = partitioned ? lastConflict : ALL_MEMORY;
    if (partition != null) {
      cover(own, partition);
    }
  }

  /**
   * Tells whether the partition is new to {@code own}. Behind an older priority there is no need:
   * this transaction comes back here if it loses again, and in the end it is the oldest.
   */
  private boolean cover(Priority own, Partition partition) {
    if (own.covers(partition) || isOutranked(partition)) {
      return false;
    }
    own.attachTo(partition);
    return true;
  }

  private boolean isOutranked(Partition partition) {
    for (Attachment attachment : Partitions.attachmentsOf(partition)) {
      if (attachment instanceof Priority other && goesFirst(other)) {
        return true;
      }
    }
    return false;
  }

  /** Waits lead only to strictly older transactions of other threads, so they form no cycle. */
  private boolean goesFirst(Priority other) {
    return other.thread != Thread.currentThread()
        && (cause == null || other.starvingSince - starvingSince < 0)
        && other.isInForce();
  }

  private void withdraw() {
    if (priority != null) {
      priority.withdraw();
      priority = null;
    }
  }
}
