package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.line.BusMemory;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.orec.Orecs;
import io.txsync.stm.orec.sky.SkyEngine;

/**
 * SkySTM with hardware transactions beside it, as in HyTM (Dalessandro et al., "Hybrid NOrec",
 * Figure 1). Hardware reads the ownership record of each word it touches, and writes no metadata.
 */
public final class HybridSky extends HybridEngine {
  private final SkyEngine software;

  /** Makes the engine, around a variant of SkySTM. */
  public HybridSky(HardwareUse use, EngineFactory skyStm, BusMemory memory) {
    super(use, memory);
    this.software = (SkyEngine) skyStm.create(memory);
  }

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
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
