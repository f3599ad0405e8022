/** A simulated cache-line hardware transactional memory. */
module io.txsync.htm.sim {
  requires transitive io.txsync.primitives;
  requires static transitive org.jspecify;

  exports io.txsync.htm.sim;

  provides io.txsync.stm.engine.EngineProvider with
      io.txsync.htm.sim.hybrid.HybridProvider;
}
