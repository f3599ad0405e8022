package io.txsync.stm.runtime;

/**
 * Unwinds a body that must not go on. The transaction is marked as well, so a body that swallows
 * this still cannot commit.
 */
final class AbortSignal extends Error {
  private static final long serialVersionUID = 1L;

  @SuppressWarnings("StaticAssignmentOfThrowable") // has no stack trace, cause or suppressed list
  static final AbortSignal INSTANCE = new AbortSignal();

  /**
   * Sends an access by {@link ForeignCode} outside the transaction. It aborts nothing, and no body
   * sees it.
   */
  @SuppressWarnings("StaticAssignmentOfThrowable")
  static final AbortSignal FOREIGN = new AbortSignal();

  private AbortSignal() {
    super("the transaction was aborted; let this error propagate", null, false, false);
  }
}
