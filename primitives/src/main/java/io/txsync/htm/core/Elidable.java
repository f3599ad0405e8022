package io.txsync.htm.core;

/**
 * What a transaction needs of a lock to run in place of holding it.
 *
 * <p>A hardware commit is instant. Ours is not, so a thread could take the lock just after the last
 * check and read cells that are about to change. So a writer pins the lock and then checks that it
 * is free, and a new holder takes it and then waits for the pins to go. Each first step is an
 * atomic update and each second one a volatile read, so one of the two sees the other.
 */
public interface Elidable {
  /** A volatile read of a number that goes up by one at each acquisition and each release. */
  long version();

  /** Holds back any thread that takes the lock from now on. No user code runs while pinned. */
  void pin();

  /** Undoes one {@link #pin}. */
  void unpin();

  /** Whether a lock is held at {@code version}. */
  static boolean isHeld(long version) {
    return (version & 1) != 0;
  }
}
