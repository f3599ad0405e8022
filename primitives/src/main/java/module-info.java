/** Software transactional memory, and locks and barriers whose waiters can scout. */
// Agrona is an automatic module, and its IdleStrategy appears in the locks' constructors.
// The collections module is compiled after this one.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic", "module"})
module io.txsync.primitives {
  requires transitive org.agrona;
  requires static transitive org.jspecify;

  exports io.txsync.barriers;
  exports io.txsync.locks;
  exports io.txsync.stm;
  exports io.txsync.stm.parts to
      io.txsync.collections;

  uses io.txsync.stm.engine.Engine;
}
