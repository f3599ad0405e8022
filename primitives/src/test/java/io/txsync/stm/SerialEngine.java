package io.txsync.stm;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Transaction;
import io.txsync.stm.engine.ValueLog;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * The least that an engine can be: transactions take turns under one lock. It lives outside the
 * engines' package, as those of other modules will.
 */
public final class SerialEngine implements Engine {
  public static final String NAME = "test-serial";

  private final ReentrantLock lock = new ReentrantLock();
  private final StringBuilder trace = new StringBuilder();

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Transaction newTransaction() {
    return new SerialTransaction();
  }

  @Override
  public long readBits(Location location, int index) {
    return alone("read", () -> RawMemory.loadBits(location, index));
  }

  @Override
  public Object readRef(Location location, int index) {
    return alone("read", () -> RawMemory.loadRef(location, index));
  }

  @Override
  public boolean confirms(ValueLog reads, int position) {
    return alone("confirm", () -> reads.matchesMemoryAt(position));
  }

  @Override
  public boolean tryReplace(
      Location location, int index, long expectedBits, Object expectedRef, long bits, Object ref) {
    return alone(
        "replace",
        () -> {
          boolean matches = RawMemory.holds(location, index, expectedBits, expectedRef);
          if (matches) {
            RawMemory.store(location, index, bits, ref);
          }
          return matches;
        });
  }

  /** The calls that the engine has received. */
  @Override
  public String toString() {
    return trace.toString().strip();
  }

  private <T> T alone(String call, Supplier<T> access) {
    lock.lock();
    try {
      trace.append(call).append(' ');
      return access.get();
    } finally {
      lock.unlock();
    }
  }

  private final class SerialTransaction extends Transaction {
    @Override
    protected void begin() {
      lock.lock();
      trace.append("begin ");
    }

    @Override
    protected long loadBits(Location location, int index) {
      return alone("load", () -> RawMemory.loadBits(location, index));
    }

    @Override
    protected Object loadRef(Location location, int index) {
      return alone("load", () -> RawMemory.loadRef(location, index));
    }

    @Override
    protected void commit() {
      trace.append("commit ");
      writeLog().copyToMemory();
    }

    /** The lock keeps memory as it is. */
    @Override
    protected void validate() {}

    /** The lock does so already. */
    @Override
    protected void excludeWriters() {}

    @Override
    protected void end() {
      if (lock.isHeldByCurrentThread()) {
        trace.append("end ");
        lock.unlock();
      }
    }
  }
}
