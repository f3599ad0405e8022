package io.txsync.htm.sim.hybrid;

import io.txsync.htm.core.Attempt;
import io.txsync.htm.sim.line.BusMemory;
import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.runtime.ProtocolContext;
import org.jspecify.annotations.Nullable;

/**
 * The simulated machine with no software engine. Scouts and {@code Htm} transactions run in its
 * hardware, and every other access is an ordinary one that only the program's locks protect.
 */
public final class BareHardware extends HybridEngine {
  /** Makes the engine, on a simulated core. */
  public BareHardware(HardwareUse use) {
    super(use, new BusMemory());
  }

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new Speculative(transaction);
  }

  @Override
  public long stampOf(Location location, int index) {
    memory.request(location, index, false);
    return 0;
  }

  /** Commits are instant here. */
  @Override
  public boolean validate(Location location, int index, long stamp) {
    return true;
  }

  private final class Speculative extends HybridProtocol {
    private @Nullable Attempt attempt;

    Speculative(TransactionContext transaction) {
      super(transaction, BareHardware.this, new Unprotected(transaction));
    }

    @Override
    boolean choosesHardware(Class<?> site) {
      attempt =
          ((ProtocolContext) transaction).speculation() instanceof Attempt control ? control : null;
      return transaction.isBestEffort();
    }

    /** The {@code Htm} gets the hardware's status. */
    @Override
    Error lost() {
      return attempt == null ? transaction.abort() : attempt.fail(hardware().status());
    }

    /** The hardware gets the {@code Htm}'s. */
    @Override
    int reasonToEnd() {
      return attempt == null ? 0 : attempt.status();
    }
  }

  /** A write takes its line at once. It is buffered only so that an exception can undo it. */
  private final class Unprotected extends Protocol {
    Unprotected(TransactionContext transaction) {
      super(transaction);
    }

    @Override
    public void begin(Class<?> site) {}

    @Override
    public long loadBits(Location location, int index) {
      return memory.loadBits(location, index);
    }

    @Override
    public @Nullable Object loadRef(Location location, int index) {
      return memory.loadRef(location, index);
    }

    @Override
    public void beforeWrite(Location location, int index) {
      memory.request(location, index, true);
    }

    @Override
    public void commit() {
      if (transaction.writeLog().size() != 0) {
        Hooks.suspendCosts(1);
        memory.store(transaction.writeLog());
        Hooks.suspendCosts(-1);
      }
    }

    @Override
    public void excludeWriters() {}

    @Override
    public void validate() {}

    @Override
    public void end(@Nullable Event abortCause) {}
  }
}
