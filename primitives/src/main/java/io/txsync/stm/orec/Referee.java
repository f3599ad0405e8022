package io.txsync.stm.orec;

import io.txsync.internal.Backoff;
import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.contention.ContentionManager.Action;
import io.txsync.stm.contention.ContentionManager.Conflict;
import io.txsync.stm.contention.ContentionManager.Contender;
import io.txsync.stm.engine.Protocol;
import java.util.Objects;
import java.util.function.Supplier;

/** Drives one thread's {@link ContentionManager}, and shows that thread's standing to enemies. */
public final class Referee {
  /** What the attacker wants to do, and then what the enemy has done. */
  public enum Clash {
    READ_WRITE,
    WRITE_READ,
    WRITE_WRITE
  }

  /** By now some tens of milliseconds have gone, and the enemy may well be waiting for us. */
  private static final int MAX_STALLS = 32;

  /** Later stalls give the core away, in case the enemy has been preempted. */
  private static final int SPINNING_STALLS = 8;

  private final ContentionManager manager;

  // Enemies read these three racily. A stale value can only change who wins.
  private long priority;
  private long reads;
  private boolean stalled;

  private boolean inAttempt;

  /** Takes a new manager from {@code factory}. */
  public Referee(Supplier<? extends ContentionManager> factory) {
    this.manager = Objects.requireNonNull(factory.get(), "the factory returned no manager");
  }

  /** Waits for the manager's leave to start an attempt. */
  public void begin() {
    for (int stalls = 0; stalls < MAX_STALLS && !manager.canBegin(); stalls++) {
      pause(stalls);
    }
    inAttempt = true;
    manager.onBegin();
    priority = manager.priority();
  }

  /** Stands for the performance counter of the paper. */
  public void countRead() {
    reads++;
  }

  /** The attempt is about to try to commit. */
  public void beforeCommit() {
    manager.onCommit();
  }

  /** Ends the attempt, if there is one. */
  public void end(boolean committed) {
    if (!inAttempt) {
      return;
    }
    inAttempt = false;
    if (committed) {
      reads = 0;
      manager.onCommitted();
    } else {
      manager.onAborted();
    }
  }

  /** How this thread stands. Any thread may ask. */
  public Contender standing() {
    return new Contender(priority, reads, stalled);
  }

  /** Asks the manager. If the answer is to wait, the stall is over when this returns. */
  public Action decide(Clash clash, Contender enemy, int stalls, boolean atCommit) {
    if (stalls >= MAX_STALLS) {
      return Action.ABORT_SELF;
    }
    Conflict conflict = new Conflict(standing(), enemy, stalls, atCommit);
    Action action =
        switch (clash) {
          case READ_WRITE -> manager.onReadWrite(conflict);
          case WRITE_READ -> manager.onWriteRead(conflict);
          case WRITE_WRITE -> manager.onWriteWrite(conflict);
        };
    if (Objects.requireNonNull(action, "the manager returned no action") == Action.WAIT) {
      manager.onStall();
      stalled = true;
      try {
        pause(stalls);
      } finally {
        stalled = false;
      }
    }
    return action;
  }

  private static void pause(int stalls) {
    if (stalls < SPINNING_STALLS) {
      Backoff.randomPause(stalls + 1);
    } else {
      Protocol.idle(Math.min(stalls, Backoff.LAST_ROUND));
    }
  }
}
