package io.txsync.examples.cli;

/** A program finished with an answer that failed its check. */
final class WrongResultException extends Exception {
  private static final long serialVersionUID = 1L;

  WrongResultException(String problem) {
    super(problem);
  }

  WrongResultException(String context, WrongResultException cause) {
    super(context + ": " + cause.getMessage(), cause);
  }
}
