/** A simulated cache-line HTM, the hybrid engines on it, and a virtual multicore. */
module io.txsync.htm.sim {
  requires transitive io.txsync.primitives;
  requires static transitive org.jspecify;
  requires org.objectweb.asm.commons;
  requires org.objectweb.asm.tree;

  exports io.txsync.htm.sim;
  exports io.txsync.htm.sim.machine;

  provides io.txsync.stm.engine.EngineProvider with
      io.txsync.htm.sim.provider.HybridProvider;
}
