package io.txsync.htm.sim.line;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.ConflictDetection;
import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.stm.contention.ContentionManager.Action;
import io.txsync.stm.engine.Location;
import io.txsync.stm.orec.Referee;
import io.txsync.stm.orec.Referee.Clash;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One simulated hardware transaction. It tracks lines and settles conflicts; its user buffers the
 * writes. A value loaded between an {@link #access} and a true {@link #isAlive} is consistent with
 * all earlier ones, provided that everybody else's stores go through the {@link Bus}.
 *
 * <p>Its thread calls the public methods. Any thread may abort it, holding the bus.
 */
public final class HardwareTransaction {
  private static final int LOST = HtmStatus.CONFLICT | HtmStatus.RETRY;

  private record Dispute(Clash clash, HardwareTransaction enemy) {}

  final ConflictTables conflicts;
  private final Thread thread = Thread.currentThread();
  private final Design design;
  private final Referee referee;
  private final SplittableRandom random;
  private final Footprint footprint;

  boolean alive = true;
  private int status;
  private boolean sandboxed;
  private boolean preempted;
  private boolean ended;

  HardwareTransaction(Design design, Referee referee, SplittableRandom random) {
    this.design = design;
    this.referee = referee;
    this.random = random;
    this.footprint = new Footprint(design);
    this.conflicts = new ConflictTables(this);
  }

  /** Adds a word's line to the transaction, and tells whether that has left it alive. */
  public boolean access(Location location, int index, boolean isWrite) {
    if (!isWrite) {
      referee.countRead();
    }
    // A write that may have rivals until the commit leaves their copies alone until then.
    boolean takesLine = isWrite && design.settlesAtOnce(Clash.WRITE_READ);
    if (Hooks.isSimulated() && isAlive()) {
      Timing.fetch(location, index, takesLine ? Port.WRITE : Port.READ);
    }
    return prevail(
        () -> disputeOver(location, index, isWrite), () -> track(location, index, isWrite), false);
  }

  /** Settles the conflicts that were put off, as for a commit that somebody else will make. */
  public boolean clearTheWay() {
    referee.beforeCommit();
    return prevail(this::unsettledDispute, () -> {}, true);
  }

  /** Settles those conflicts, and runs {@code stores} in one step, unless it is aborted first. */
  public boolean commit(Runnable stores) {
    referee.beforeCommit();
    Hooks.catchUp();
    return prevail(
        this::unsettledDispute,
        () -> {
          stores.run();
          Bus.leave(this);
          conflicts.withdraw();
        },
        true);
  }

  /**
   * Lets the transaction run while software is storing, with no check of its own. Real hardware
   * would let it compute on a torn state until the store that aborts it, and keep all effects from
   * showing. A Java body's effects cannot be kept in, so the model brings that abort forward to the
   * load which would tear.
   */
  public void sandbox() {
    sandboxed = true;
  }

  /** Whether nothing has aborted the transaction. */
  public boolean isAlive() {
    Bus.lock();
    try {
      if (sandboxed && Bus.WRITE_BACKS.stream().anyMatch(stores -> stores.dooms(footprint))) {
        kill(LOST);
      }
      return alive;
    } finally {
      Bus.unlock();
    }
  }

  /** Aborts the transaction with an {@link HtmStatus}, unless something has already. */
  public void abort(int abortStatus) {
    Bus.lock();
    try {
      kill(abortStatus);
    } finally {
      Bus.unlock();
    }
  }

  /** Why it was aborted, once a method has said that it was. */
  public int status() {
    return status;
  }

  /** Whether it lost its place on the bus to a later one, once it has ended. */
  public boolean wasPreempted() {
    return preempted;
  }

  /** Takes the transaction off the bus. It may be called twice. */
  public void end(boolean committed) {
    Bus.lock();
    try {
      kill(0);
      Bus.leave(this);
    } finally {
      Bus.unlock();
    }
    if (!ended) {
      ended = true;
      Hooks.hardwareEnds(committed ? HtmStatus.COMMITTED : status);
      referee.end(committed);
    }
  }

  /** Aborts it as a context switch would. The caller holds the bus. */
  void preempt() {
    preempted = true;
    kill(0);
  }

  /** An outside store always wins. An outside load can be given the old value, as FlexTM does. */
  void snoop(Location location, int index, boolean isWrite) {
    if (isEnemyOfCaller()
        && (isWrite
            ? footprint.mayHaveTouched(location, index)
            : design.settlesAtOnce(Clash.READ_WRITE)
                && footprint.mayHaveWritten(location, index))) {
      kill(LOST);
    }
  }

  /**
   * Has the manager settle each dispute, and takes {@code step} at a moment when there is none. The
   * manager is software, and runs with the bus free.
   */
  private boolean prevail(Supplier<@Nullable Dispute> disputes, Runnable step, boolean atCommit) {
    int stalls = 0;
    HardwareTransaction beaten = null;
    while (true) {
      Dispute dispute;
      Bus.lock();
      try {
        if (!alive) {
          return false; // and a loser does not take anybody down with it
        }
        if (beaten != null) {
          beaten.kill(LOST);
        }
        dispute = disputes.get();
        if (dispute == null) {
          step.run();
          return alive;
        }
      } finally {
        Bus.unlock();
      }
      Action action =
          referee.decide(dispute.clash(), dispute.enemy().referee.standing(), stalls, atCommit);
      beaten = action == Action.ABORT_OTHER ? dispute.enemy() : null;
      if (action == Action.WAIT) {
        stalls++;
      } else if (action == Action.ABORT_SELF) {
        abort(LOST);
      }
    }
  }

  private @Nullable Dispute disputeOver(Location location, int index, boolean isWrite) {
    for (HardwareTransaction other : Bus.RUNNING) {
      Clash clash = other.clashWith(location, index, isWrite);
      if (clash != null && (design.settlesAtOnce(clash) || other.design.settlesAtOnce(clash))) {
        return new Dispute(clash, other);
      }
    }
    return null;
  }

  /** A reader can commit before the writer, so its own table of writers is no obstacle. */
  private @Nullable Dispute unsettledDispute() {
    for (Clash clash : List.of(Clash.WRITE_WRITE, Clash.WRITE_READ)) {
      HardwareTransaction enemy = conflicts.firstEnemy(clash);
      if (enemy != null) {
        return new Dispute(clash, enemy);
      }
    }
    return null;
  }

  private void track(Location location, int index, boolean isWrite) {
    if (!footprint.add(location, index, isWrite)) {
      kill(HtmStatus.CAPACITY);
    } else if (footprint.lines() > design.guaranteedLines()
        && random.nextDouble() < design.spuriousAbortChance()) {
      kill(0);
    } else if (design.detection() != ConflictDetection.EAGER) {
      for (HardwareTransaction other : Bus.RUNNING) {
        Clash clash = other.clashWith(location, index, isWrite);
        if (clash != null) {
          conflicts.record(clash, other.conflicts);
        }
      }
    }
  }

  /** The conflict that another thread's access has with this transaction, from that one's side. */
  private @Nullable Clash clashWith(Location location, int index, boolean isWrite) {
    if (!isEnemyOfCaller()) {
      return null;
    }
    if (footprint.mayHaveWritten(location, index)) {
      return isWrite ? Clash.WRITE_WRITE : Clash.READ_WRITE;
    }
    return isWrite && footprint.mayHaveTouched(location, index) ? Clash.WRITE_READ : null;
  }

  private boolean isEnemyOfCaller() {
    return alive && thread != Thread.currentThread();
  }

  private void kill(int abortStatus) {
    if (alive) {
      alive = false;
      status = abortStatus;
      conflicts.withdraw();
    }
  }
}
