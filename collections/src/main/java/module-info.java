/** Concurrent collections whose operations compose into transactions. */
module io.txsync.collections {
  requires transitive io.txsync.primitives;
  requires static transitive org.jspecify;

  exports io.txsync.collections;
}
