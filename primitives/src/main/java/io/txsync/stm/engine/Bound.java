package io.txsync.stm.engine;

/**
 * As the reference half of a logged read, says that the bits are a limit, and that the transaction
 * knows only on which side of it the word lies.
 */
public enum Bound {
  /** The word was less than the limit. */
  BELOW,
  /** It was not. */
  NOT_BELOW,
  /** The bits are the version of the location, a partition, and stand for all of its words. */
  VERSION
}
