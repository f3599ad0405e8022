package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import io.txsync.testing.Heap;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Locks in a fresh JVM whose heap or stack runs out. */
@Tag("slow")
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
final class LockErrorTest {
  @TempDir Path folder;

  @Test
  void awaitThatEndsWhileTheHeapIsFullComesBackWithTheLock() throws Exception {
    assertThat(ChildJvm.run(folder, AwaitWithNoHeap.class, "-Xmx16m", "-XX:+UseSerialGC"))
        .isEqualTo("held: " + LockKind.values().length);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-Xmixed"})
  void overflowAtAnyDepthLeavesTheLockFreeOrReleasable(String mode) throws Exception {
    String[] options = {mode, "-Xss256k", "-XX:-StackTraceInThrowable", "-XX:-PrintWarnings"};
    assertThat(ChildJvm.run(folder, AtTheStackLimit.class, options)).isEqualTo("intact");
  }

  /** No wait has timed out before, so nothing on that path has been linked. */
  static final class AwaitWithNoHeap {
    private AwaitWithNoHeap() {}

    public static void main(String[] args) throws Exception {
      TxLock[] locks = Stream.of(LockKind.values()).map(LockKind::newLock).toArray(TxLock[]::new);
      List<Worker<Integer>> waiters = new ArrayList<>();
      for (TxLock lock : locks) {
        waiters.add(Worker.call(() -> awaitAndCountHolds(lock)));
        waiters.get(waiters.size() - 1).awaitParked();
        lock.lock();
      }
      Thread.sleep(1); // links it
      Error unused = Heap.fill();
      Thread.sleep(1_500);
      Heap.filling = null;
      int held = 0;
      for (int i = 0; i < locks.length; i++) {
        locks[i].unlock();
        held += waiters.get(i).join();
        assertThat(locks[i].tryLock() && !locks[i].hasQueuedThreads()).isTrue();
      }
      System.out.println("held: " + held);
    }

    private static int awaitAndCountHolds(TxLock lock) throws InterruptedException {
      Condition condition = lock.newCondition();
      lock.lock();
      condition.await(1_000, MILLISECONDS);
      int holds = lock.getHoldCount();
      lock.unlock();
      return holds;
    }
  }

  static final class AtTheStackLimit {
    private static final int ROUNDS = 4;

    /** Enough frames to pass all the room that a lock asks for. */
    private static final int DEPTHS = 2_000;

    private static int triesLeft;

    private AtTheStackLimit() {}

    public static void main(String[] args) throws Exception {
      for (LockKind kind : LockKind.values()) {
        TxLock lock = kind.newLock();
        Condition condition = lock.newCondition();
        Task section =
            () -> {
              lock.lock();
              lock.unlock();
            };
        for (int round = 0; round < ROUNDS; round++) {
          atEachDepth(lock, section);

          lock.lock();
          atEachDepth(lock, () -> condition.awaitNanos(1));

          if (kind != LockKind.AAHTM_MUTEX) { // whose JDK lock does the waking, and can lose that
            lock.lock();
            Worker<Void> waiter = enqueue(lock);
            waiter.awaitParked();
            atEachDepth(lock, () -> unlockIfHeld(lock));
            waiter.join();
          }

          lock.lock();
          Worker.run(() -> atEachDepth(lock, () -> lock.tryLock(1, NANOSECONDS))).join();
          assertThat(lock.hasQueuedThreads()).as("%s has a waiter left", kind).isFalse();
          lock.unlock();
        }
      }
      System.out.println("intact");
    }

    /** Afterwards, it gives up what this thread holds, and that must be all that anybody does. */
    private static void atEachDepth(TxLock lock, Task step) throws Exception {
      boolean heldByAnother = lock.isLocked() && !lock.isHeldByCurrentThread();
      triesLeft = DEPTHS;
      tryOnTheWayUp(step);
      while (lock.isHeldByCurrentThread()) {
        lock.unlock();
      }
      if (!heldByAnother && !lock.hasQueuedThreads()) {
        enqueue(lock).join();
      }
    }

    private static void unlockIfHeld(TxLock lock) {
      if (lock.isHeldByCurrentThread()) {
        lock.unlock();
      }
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void tryOnTheWayUp(Task step) throws Exception {
      try {
        tryOnTheWayUp(step);
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      if (triesLeft-- > 0) {
        step.run();
      }
    }
  }
}
