package io.txsync.htm.sim.line;

import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;

/** Charges the model's requests to the virtual machine's caches. It is idle on ordinary threads. */
final class Timing {
  private Timing() {}

  /** Brings a word's line to the calling core, which may first have to wait for its turn. */
  static void fetch(Location location, int index, int kind) {
    if (Hooks.isSimulated()) {
      Object array = RawMemory.arrayOf(location);
      if (array == null) {
        Hooks.field(location, kind, Port.DATA);
      } else {
        Hooks.element(array, index, kind, Port.DATA);
      }
    }
  }
}
