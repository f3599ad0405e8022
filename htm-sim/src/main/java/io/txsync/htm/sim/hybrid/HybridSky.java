package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.line.BusMemory;
import io.txsync.stm.engine.Blueprint;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Orecs;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.Transaction;
import io.txsync.stm.engine.sky.SkyEngine;

/**
 * SkySTM with hardware transactions beside it, as in HyTM (Dalessandro et al., "Hybrid NOrec",
 * Figure 1). Hardware reads the ownership record of each word it touches, and writes no metadata.
 */
public final class HybridSky extends HybridEngine {
  private final SkyEngine software;

  /** Makes the engine, around a variant of SkySTM. */
  public HybridSky(HardwareUse use, Blueprint skyStm, BusMemory memory) {
    super(use, memory);
    this.software = (SkyEngine) skyStm.factory().apply(memory);
  }

  @Override
  public Protocol newProtocol(Transaction transaction) {
    return new HybridProtocol(transaction, this, software.newProtocol(transaction)) {
      @Override
      void beforeAccess(Location location, int index, boolean isWrite) {
        long word = subscribe(software.orecs(), Orecs.of(location, index));
        if (!SkyEngine.admitsHardware(word, isWrite)) {
          throw abortHardware(SOFTWARE_IN_THE_WAY);
        }
      }
    };
  }
}
