module consumer {
  requires io.txsync.collections;
}
