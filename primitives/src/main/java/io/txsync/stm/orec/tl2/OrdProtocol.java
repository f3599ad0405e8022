package io.txsync.stm.orec.tl2;

import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.TransactionContext;
import org.jspecify.annotations.Nullable;

/**
 * TL2 made safe for privatization, after Detlefs et al. Writers finish in the order of their times,
 * so none is still storing when a later one returns. And a transaction checks all its reads
 * whenever the clock moves, so none goes on once it is doomed.
 */
final class OrdProtocol extends Tl2Protocol {
  /** Apart from its reads, a validation costs a miss on the clock: some 32 cached reads. */
  private static final int VALIDATION_COST = 32;

  /** The clock at the last check of the reads. */
  private long checkedAt;

  /** The time that this attempt has taken and not yet passed on, or 0. */
  private long ticket;

  OrdProtocol(TransactionContext transaction, Tl2Engine engine) {
    super(transaction, engine);
  }

  @Override
  public void begin(Class<?> site) {
    super.begin(site);
    checkedAt = readTime;
  }

  /**
   * The locks are kept until the turn has come. Otherwise a third thread could see this commit, and
   * use what it made private, while an earlier writer is still storing there.
   */
  @Override
  public void end(@Nullable Event abortCause) {
    if (ticket == 0) {
      super.end(abortCause);
      return;
    }
    engine.completionOrder.awaitTurn(ticket);
    super.end(abortCause);
    engine.completionOrder.pass(ticket);
    ticket = 0;
  }

  /** The turn before may be the caller's own. */
  @Override
  protected boolean canEndAtOnce() {
    return ticket == 0 || engine.completionOrder.hasTurnCome(ticket);
  }

  @Override
  long takeTime() {
    ticket = engine.clock.getAndAdd(1) + 1;
    if (ticket != checkedAt + 1) {
      validate();
    }
    return ticket;
  }

  @Override
  boolean accepts(int orec, long word) {
    if (!super.accepts(orec, word)) {
      return false;
    }
    long now = engine.clock.get();
    if (now == checkedAt) {
      return true;
    }
    transaction.recordDelay(VALIDATION_COST + transaction.readLog().size());
    validate();
    checkedAt = now;
    return super.accepts(orec, word); // this word is not in the log yet
  }
}
