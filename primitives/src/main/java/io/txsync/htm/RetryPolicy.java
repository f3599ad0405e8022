package io.txsync.htm;

/**
 * Decides how often a section is tried as a transaction before it takes its lock.
 *
 * <pre>{@code
 * new EagerSubscriptionLock(RetryPolicy.fixed(10), new AahtmTicketLock());
 * }</pre>
 *
 * <p>A policy is called from many threads. Those here are serializable, and all end in the lock
 * even if no transaction ever commits. The ones that learn should serve one lock each, and a copy
 * starts afresh.
 */
@FunctionalInterface
public interface RetryPolicy {
  /** The attempts at one execution of a section. One thread uses it, outside any transaction. */
  interface Attempts {
    /** Whether to make an attempt now. It must come to return false if they keep aborting. */
    boolean shouldTry();

    /** Reports an attempt's {@linkplain HtmStatus status}. This is the place to back off. */
    void aborted(int status);

    /** Reports that the section has run, in a transaction or else under the lock. */
    default void finished(boolean elided) {}
  }

  /**
   * Starts one execution.
   *
   * @param site the class of the section's body, which for a lambda names one place in the code
   */
  Attempts start(Class<?> site);

  /**
   * Whether a thread waits for the lock to be free before each attempt. Without that, one fallback
   * makes every other section abort and fall back in its turn: the lemming effect.
   */
  default boolean waitsForLock() {
    return true;
  }

  /** Returns this policy without the wait for the lock, to study the lemming effect. */
  default RetryPolicy withoutLemmingWait() {
    return new Impatient(this);
  }

  /**
   * The default. As {@link #glibc}, but for each call site, and one that keeps failing for good is
   * tried ever more rarely, down to once in a thousand times. One commit restores it, and a held
   * lock does not count against it.
   */
  static RetryPolicy adaptive() {
    return new AdaptivePolicy();
  }

  /**
   * Makes up to {@code attempts} whatever the cause, with random exponential back-off between them.
   *
   * @throws IllegalArgumentException if {@code attempts} is less than 1
   */
  static RetryPolicy fixed(int attempts) {
    return new FixedPolicy(attempts, true);
  }

  /** GCC's policy: two attempts whatever the cause, with no back-off. */
  static RetryPolicy gcc() {
    return new FixedPolicy(2, false);
  }

  /**
   * HEURISTIC, of Diegues and Romano: five attempts, and none after a capacity abort. The first 32
   * conflicts do not count.
   */
  static RetryPolicy heuristic() {
    return new HeuristicPolicy();
  }

  /**
   * The adaptive elision of glibc: three attempts, but after an abort that lacks {@link
   * HtmStatus#RETRY}, this section and the next three take the lock.
   */
  static RetryPolicy glibc() {
    return new GlibcPolicy();
  }

  /**
   * TUNER, of Diegues and Romano: {@link #heuristic}, but each call site learns from one execution
   * in a hundred how many attempts to make, from 1 to 16, and whether a capacity abort should end,
   * halve or decrement them. It backs off after a conflict, and the more attempts it makes, the
   * more conflicts are free.
   */
  static RetryPolicy tuner() {
    return new TunerPolicy();
  }
}
