package io.txsync.htm.sim;

/**
 * When the conflicts between hardware transactions are settled (Shriraman and Dwarkadas,
 * "Refereeing Conflicts in Transactional Memory Systems"). One that is put off is noted in the
 * conflict summary tables of both sides, and is the writer's to settle when it commits.
 */
public enum ConflictDetection {
  /** At the access. */
  EAGER,

  /** At the commit, so that a reader which gets there first commits as well as the writer. */
  LAZY,

  /** At the access between two writers, of which one is bound to lose, and otherwise lazily. */
  MIXED
}
