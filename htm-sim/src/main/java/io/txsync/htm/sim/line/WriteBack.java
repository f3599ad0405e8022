package io.txsync.htm.sim.line;

import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.stm.engine.WriteLog;

/** A software commit's stores, which reach the bus one by one. */
final class WriteBack {
  private final WriteLog writes;

  /** The position of the next word to store. */
  private int next;

  WriteBack(WriteLog writes) {
    this.writes = writes;
  }

  /** Stores one word, and tells whether there are more. */
  boolean storeNext() {
    Timing.fetch(writes.locationAt(next), writes.indexAt(next), Port.WRITE);
    Bus.lock();
    try {
      if (next == 0) {
        Bus.WRITE_BACKS.add(this);
      }
      Bus.request(writes.locationAt(next), writes.indexAt(next), true);
      writes.copyToMemory(next);
      if (++next == writes.size()) {
        Bus.WRITE_BACKS.remove(this);
      }
      return next < writes.size();
    } finally {
      Bus.unlock();
    }
  }

  /** Whether one of the stores to come will abort the owner of {@code footprint}. */
  boolean dooms(Footprint footprint) {
    for (int i = next; i < writes.size(); i++) {
      if (footprint.mayHaveTouched(writes.locationAt(i), writes.indexAt(i))) {
        return true;
      }
    }
    return false;
  }
}
