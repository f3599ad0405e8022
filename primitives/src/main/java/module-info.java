/** Software transactional memory, and locks and barriers whose waiters can scout. */
// Agrona is an automatic module, and its IdleStrategy appears in the locks' constructors.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module io.txsync.primitives {
  requires transitive org.agrona;
  requires static transitive org.jspecify;

  exports io.txsync.barriers;
  exports io.txsync.locks;
  exports io.txsync.stm;

  uses io.txsync.stm.engine.Engine;
}
