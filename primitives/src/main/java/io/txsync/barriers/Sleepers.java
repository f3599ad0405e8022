package io.txsync.barriers;

import io.txsync.internal.StackRoom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads that are parked at a barrier: a stack that is pushed one by one and emptied at once.
 * Nobody unlinks a single entry, since a party that gives up ends the phase for everybody.
 */
final class Sleepers {
  private final AtomicReference<@Nullable Sleeper> top = new AtomicReference<>();

  static {
    // Linking an atomic operation takes heap, which there may be none of once a phase has ended.
    Object unused = new AtomicReference<>().getAndSet(null);
  }

  /** One thread's request to be woken once. */
  static final class Sleeper {
    private volatile @Nullable Thread thread = Thread.currentThread();
    private @Nullable Sleeper below;

    /**
     * Whether a waker has used the request. A slow waker of one phase can use up a request made in
     * the next, and then the thread must make another.
     */
    boolean isSpent() {
      return thread == null;
    }

    void cancel() {
      thread = null;
    }
  }

  /** Registers the calling thread. */
  Sleeper add() {
    Sleeper sleeper = new Sleeper();
    do {
      sleeper.below = top.get();
    } while (!top.compareAndSet(sleeper.below, sleeper));
    return sleeper;
  }

  private boolean isEmpty() {
    return top.get() == null;
  }

  /** Wakes all or, if it overflows the stack, none. */
  void wakeAllOrNone() {
    if (!isEmpty()) {
      StackRoom.require();
      wakeAll();
    }
  }

  /** For a caller that has checked for stack room. */
  void wakeAll() {
    if (isEmpty()) {
      return; // a write would take the cache line from every other party
    }
    for (Sleeper sleeper = top.getAndSet(null); sleeper != null; sleeper = sleeper.below) {
      Thread thread = sleeper.thread;
      if (thread != null) {
        sleeper.cancel(); // first, so that the thread sees it when it wakes
        try {
          LockSupport.unpark(thread);
        } catch (OutOfMemoryError noRoom) {
          // Scheduling a virtual thread takes heap. The others must still be woken.
        }
      }
    }
  }
}
