package io.txsync.htm.sim.line;

import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.Words;
import io.txsync.stm.engine.WriteLog;
import org.jspecify.annotations.Nullable;

/** The memory of software that runs beside hardware transactions, which are strongly atomic. */
public class BusMemory extends Memory {
  /** Creates a view of the process's one bus. */
  public BusMemory() {}

  @Override
  public final Words newWords(int length) {
    return new BusWords(length);
  }

  @Override
  public final long loadBits(Location location, int index) {
    Timing.fetch(location, index, Port.READ);
    Bus.lock();
    try {
      Bus.request(location, index, false);
      return super.loadBits(location, index);
    } finally {
      Bus.unlock();
    }
  }

  @Override
  public final @Nullable Object loadRef(Location location, int index) {
    Timing.fetch(location, index, Port.READ);
    Bus.lock();
    try {
      Bus.request(location, index, false);
      return super.loadRef(location, index);
    } finally {
      Bus.unlock();
    }
  }

  /** Makes the coherence request of an access, and not the access. */
  public final void request(Location location, int index, boolean isWrite) {
    Timing.fetch(location, index, isWrite ? Port.WRITE : Port.READ);
    Bus.lock();
    try {
      Bus.request(location, index, isWrite);
    } finally {
      Bus.unlock();
    }
  }

  /** Whether the word at {@code position} holds its logged value. */
  public final boolean matches(WordLog reads, int position) {
    Timing.fetch(reads.locationAt(position), reads.indexAt(position), Port.READ);
    Bus.lock();
    try {
      Bus.request(reads.locationAt(position), reads.indexAt(position), false);
      return reads.matchesMemoryAt(position);
    } finally {
      Bus.unlock();
    }
  }

  @Override
  public final void store(WriteLog writes) {
    StackRoom.require();
    WriteBack writeBack = new WriteBack(writes);
    while (writeBack.storeNext()) {
      betweenStores();
    }
  }

  /** Called where a processor could be interrupted with a commit half stored. */
  protected void betweenStores() {}

  private static final class BusWords extends Words {
    BusWords(int length) {
      super(length);
    }

    @Override
    public long get(int index) {
      Timing.fetch(this, index, Port.READ);
      Bus.lock();
      try {
        Bus.request(this, index, false);
        return super.get(index);
      } finally {
        Bus.unlock();
      }
    }

    @Override
    public void setRelease(int index, long value) {
      Timing.fetch(this, index, Port.WRITE);
      Bus.lock();
      try {
        Bus.request(this, index, true);
        super.setRelease(index, value);
      } finally {
        Bus.unlock();
      }
    }

    /** Takes the line even if it fails, as a processor does. */
    @Override
    public boolean compareAndSet(int index, long expected, long value) {
      Timing.fetch(this, index, Port.OWN);
      Bus.lock();
      try {
        Bus.request(this, index, true);
        return super.compareAndSet(index, expected, value);
      } finally {
        Bus.unlock();
      }
    }

    @Override
    public long getAndAdd(int index, long amount) {
      Timing.fetch(this, index, Port.OWN);
      Bus.lock();
      try {
        Bus.request(this, index, true);
        return super.getAndAdd(index, amount);
      } finally {
        Bus.unlock();
      }
    }
  }
}
