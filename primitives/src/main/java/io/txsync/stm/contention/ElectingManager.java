package io.txsync.stm.contention;

import java.util.concurrent.atomic.AtomicLong;

/** Any {@link StandardManager}: they differ only in how they elect the winner. */
final class ElectingManager implements ContentionManager {
  /**
   * Seven doubling stalls average 16 microseconds. The paper waits for an average transaction, and
   * that covers one of several hundred accesses.
   */
  private static final int PATIENCE = 7;

  private static final AtomicLong STARTS = new AtomicLong();

  private final StandardManager policy;
  private final boolean backsOff;

  /** Since the last commit. */
  private long aborts;

  private long start;
  private long stallsBeforeRestart;

  ElectingManager(StandardManager policy, boolean backsOff) {
    this.policy = policy;
    this.backsOff = backsOff;
  }

  @Override
  public Action onReadWrite(Conflict conflict) {
    return decide(conflict, true);
  }

  @Override
  public Action onWriteRead(Conflict conflict) {
    return decide(conflict, true);
  }

  /** By the commit both have written, so one of them must go. */
  @Override
  public Action onWriteWrite(Conflict conflict) {
    return decide(conflict, !conflict.atCommit());
  }

  @Override
  public boolean canBegin() {
    return stallsBeforeRestart-- <= 0;
  }

  @Override
  public long priority() {
    return switch (policy) {
      case AGE -> -start;
      case ABORTS -> aborts;
      default -> 0;
    };
  }

  @Override
  public void onBegin() {
    if (policy == StandardManager.AGE && aborts == 0) {
      start = STARTS.getAndIncrement();
    }
  }

  @Override
  public void onCommitted() {
    aborts = 0;
  }

  @Override
  public void onAborted() {
    aborts++;
    stallsBeforeRestart = backsOff ? Math.min(aborts, PATIENCE) : 0;
  }

  private Action decide(Conflict conflict, boolean waitingCanHelp) {
    boolean wins = wins(conflict);
    boolean waits =
        backsOff
            && waitingCanHelp
            && conflict.stalls() < PATIENCE
            && !conflict.enemy().isStalled()
            && !(wins && policy == StandardManager.AGE);
    if (waits) {
      return Action.WAIT;
    }
    return wins ? Action.ABORT_OTHER : Action.ABORT_SELF;
  }

  private boolean wins(Conflict conflict) {
    return switch (policy) {
      case REQUESTER_WINS -> true;
      case REQUESTER_LOSES -> false;
      case COMMITTER_WINS -> conflict.atCommit();
      case AGE, ABORTS -> conflict.attacker().priority() >= conflict.enemy().priority();
      case SIZE -> conflict.attacker().reads() >= conflict.enemy().reads();
    };
  }
}
