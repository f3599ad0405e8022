package io.txsync.htm.sim.machine;

/**
 * What a {@link Simulation} runs. The class needs a constructor that takes nothing, or a {@code
 * Map<String, String>} of the simulation's arguments. That constructor is the set-up: it takes no
 * virtual time, and what it allocates starts out in the shared caches, as far as that fits.
 *
 * <p>Each run loads the class afresh, with everything that it uses outside the JDK, TxSync
 * included. So runs share no static state, and each may install an engine of its own.
 *
 * <p>A program must not start threads, and must wait only through TxSync, {@code LockSupport},
 * {@code ReentrantLock}, {@code CountDownLatch} or {@code Thread.sleep}.
 */
public interface Program {
  /** Runs on each core at once. Whatever it throws fails the run. */
  void run(int core) throws Exception;

  /** Runs when all cores have finished, and throws if their result is wrong. */
  default void check() throws Exception {}
}
