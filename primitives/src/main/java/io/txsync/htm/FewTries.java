package io.txsync.htm;

/** Three attempts, ended early by an abort that says that another would fail too. */
abstract class FewTries implements RetryPolicy.Attempts {
  private static final int TRIES = 3;

  private int left;

  FewTries(boolean skips) {
    this.left = skips ? 0 : TRIES;
  }

  /** Called for an abort that lacks {@link HtmStatus#RETRY}. */
  abstract void failedForGood(int status);

  @Override
  public final boolean shouldTry() {
    return left > 0;
  }

  @Override
  public final void aborted(int status) {
    left--;
    if (!HtmStatus.has(status, HtmStatus.RETRY)) {
      left = 0;
      failedForGood(status);
    }
  }
}
