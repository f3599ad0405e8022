package io.txsync.htm.sim.hybrid;

import io.txsync.htm.RetryPolicy;
import io.txsync.htm.sim.line.BusMemory;
import io.txsync.htm.sim.line.Hardware;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.WordLog;

/** What the hybrids share. They offer no short cuts, since every access has to meet the bus. */
abstract class HybridEngine implements Engine {
  final HardwareUse use;
  final Hardware hardware;
  final BusMemory memory;

  /** Told only of overflows, so it comes to skip the call sites that do not fit. */
  final RetryPolicy sites = RetryPolicy.adaptive();

  HybridEngine(HardwareUse use, BusMemory memory) {
    this.use = use;
    this.hardware = new Hardware(use.design());
    this.memory = memory;
  }

  /** A store that this load does not see comes later on the bus, so its writer sees the watch. */
  @Override
  public boolean confirms(WordLog reads, int position) {
    return memory.matches(reads, position);
  }
}
