/** Software transactional memory, simulated HTM, and locks and barriers built on them. */
// Agrona is an automatic module, and its IdleStrategy appears in the locks' constructors.
// The modules that the exports name are compiled after this one.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic", "module"})
module io.txsync.primitives {
  requires transitive org.agrona;
  requires static transitive org.jspecify;
  requires static java.management;
  requires static jdk.jfr;

  exports io.txsync.barriers;
  exports io.txsync.htm;
  exports io.txsync.locks;
  exports io.txsync.stm;
  exports io.txsync.stm.contention;
  exports io.txsync.internal to
      io.txsync.htm.sim;
  exports io.txsync.internal.spi to
      io.txsync.htm.sim;
  exports io.txsync.stm.log to
      io.txsync.htm.sim;
  exports io.txsync.stm.orec.sky to
      io.txsync.htm.sim;
  exports io.txsync.htm.core to
      io.txsync.htm.sim;
  exports io.txsync.stm.engine to
      io.txsync.htm.sim;
  exports io.txsync.stm.norec to
      io.txsync.htm.sim;
  exports io.txsync.stm.orec to
      io.txsync.htm.sim;
  exports io.txsync.stm.runtime to
      io.txsync.htm.sim;
  exports io.txsync.stm.snzi to
      io.txsync.htm.sim;
  exports io.txsync.stm.parts to
      io.txsync.collections;

  uses io.txsync.stm.engine.EngineProvider;

  provides io.txsync.stm.engine.EngineProvider with
      io.txsync.stm.orec.sky.SkyProvider,
      io.txsync.stm.orec.tl2.Tl2Provider;
}
