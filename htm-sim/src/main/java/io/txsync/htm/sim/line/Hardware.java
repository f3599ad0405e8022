package io.txsync.htm.sim.line;

import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.stm.orec.Referee;
import java.util.SplittableRandom;

/** The processors of one {@link Design}: a manager for each thread, and a source of bad luck. */
public final class Hardware {
  private final Design design;
  private final ThreadLocal<Referee> referees;

  /** Guarded by the bus. */
  private final SplittableRandom seeds;

  /** Creates processors of the given design. */
  public Hardware(Design design) {
    this.design = design;
    this.referees = ThreadLocal.withInitial(this::newReferee);
    this.seeds = new SplittableRandom(design.seed());
  }

  /** Starts a transaction of the calling thread, which must {@link HardwareTransaction#end} it. */
  public HardwareTransaction begin() {
    return begin(referees.get());
  }

  /** Returns a referee for one thread's transactions. */
  public Referee newReferee() {
    return new Referee(design.managers());
  }

  /**
   * As {@link #begin()}, for a caller that keeps its own referee. That leaves nothing in the thread
   * which would keep the library's class loader alive.
   */
  public HardwareTransaction begin(Referee referee) {
    referee.begin();
    Bus.lock();
    try {
      HardwareTransaction transaction = new HardwareTransaction(design, referee, seeds.split());
      Bus.join(transaction);
      Hooks.hardwareBegins(() -> transaction.abort(0));
      return transaction;
    } finally {
      Bus.unlock();
    }
  }
}
