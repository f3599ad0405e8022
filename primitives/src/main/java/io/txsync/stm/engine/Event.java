package io.txsync.stm.engine;

/** What the statistics count. The first seven are the ways in which an attempt can end. */
public enum Event {
  /** An attempt took effect. */
  COMMIT,

  /** Another thread changed what the attempt had read. */
  CONFLICT,

  /** The body asked to wait for a change. */
  RETRY,

  /** The body threw. */
  EXCEPTION,

  /** The attempt held locks, and did not get a further one in time. */
  BACK_OUT,

  /** The attempt had to write while another was irrevocable. */
  SHUT_OUT,

  /** The attempt ran in a hybrid engine's simulated hardware, which aborted it. */
  HARDWARE_ABORT,

  /** A commit was made by a hybrid engine's simulated hardware. */
  HARDWARE_COMMIT,

  /** A retry went to sleep. */
  WAIT,

  /** A starving transaction began to hold writers off. */
  FALLBACK,

  /** An attempt became irrevocable. */
  IRREVOCABLE
}
