package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.line.BusMemory;
import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.engine.WordLog;

/**
 * Phased transactional memory (Lev, Moir and Nussbaum): all transactions are in hardware, or all in
 * software. So the software engine runs as it would alone, and hardware reads just one word.
 *
 * <pre>
 * high half  software attempts that had to be; while there are any, others follow them
 * low half   followers; once the first kind are gone, they drain and no more may join
 * </pre>
 */
public final class PhTm extends HybridEngine {
  private static final long FOLLOWER = 1;
  private static final long LEADER = 1L << Integer.SIZE;

  private final Engine software;
  private final Word phase;

  /** Makes the engine, around the one of its software phase. */
  public PhTm(HardwareUse use, EngineFactory softwarePhase, BusMemory memory) {
    super(use, memory);
    this.software = softwarePhase.create(Memory.PLAIN);
    this.phase = new Word(memory);
  }

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new Phased(transaction);
  }

  /** The first check waits out a commit in hardware, and the second one in software. */
  @Override
  public boolean confirms(WordLog reads, int position) {
    return super.confirms(reads, position) && software.confirms(reads, position);
  }

  private final class Phased extends HybridProtocol {
    /** What this attempt has added to the phase. */
    private long share;

    private boolean follows;

    Phased(TransactionContext transaction) {
      super(transaction, PhTm.this, software.newProtocol(transaction));
    }

    /** A follower's body may be waiting for this thread, so the wait for it to drain is bounded. */
    @Override
    boolean awaitHardwareTurn() {
      for (int round = 0; round < Backoff.LAST_ROUND; round = idle(round)) {
        long word = phase.get();
        if (word == 0) {
          return true;
        }
        if (word >= LEADER
            || transaction.hasPriority()) { // followers wait for a starving one to finish
          follows = true;
          break;
        }
      }
      return false;
    }

    @Override
    void postBegin() {
      if (subscribe(phase) != 0) {
        throw abortHardware(SOFTWARE_IN_THE_WAY);
      }
    }

    /** The write to the phase aborts every hardware transaction. */
    @Override
    void enterSoftware() {
      long amount = follows ? FOLLOWER : LEADER;
      follows = false;
      phase.getAndAdd(amount);
      share = amount;
    }

    @Override
    void leaveSoftware() {
      phase.getAndAdd(-share);
      share = 0;
    }
  }
}
