package io.txsync.examples.cli;

/** A fixed amount of one program's work, which either side can do. */
interface Trial {
  /** Does the work, checks the result, and returns the nanoseconds that the work alone took. */
  long run(Swaps side) throws WrongResultException, InterruptedException;
}
