package io.txsync.agent.compiler;

/** Says that a scout must end where it needs the thing being compiled, and why. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1L;

  Refusal(String reason) {
    super(reason, null, false, false);
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
