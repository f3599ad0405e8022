package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.isFreeForOthers;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.locks.ReadWriteSubject.Side;
import io.txsync.stm.ChildJvm;
import io.txsync.testing.Eventually;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The read-write lock in a fresh JVM whose stack runs out. */
@Tag("slow")
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
final class ReadWriteOverflowTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-Xmixed"})
  void overflowAtAnyDepthLeavesTheLockFreeOrReleasable(String mode) throws Exception {
    String[] options = {
      mode,
      "-Xss256k",
      "-XX:-StackTraceInThrowable",
      "-XX:-PrintWarnings",
      "-Dtxsync.test.patience=10"
    };
    assertThat(ChildJvm.run(folder, AtTheStackLimit.class, options)).isEqualTo("intact");
  }

  static final class AtTheStackLimit {
    /** Enough frames to pass all the room that the lock asks for. */
    private static final int DEPTHS = 2_000;

    private final AahtmReadWriteLock lock;
    private final Lock read;
    private final Lock write;
    private int triesLeft;

    private AtTheStackLimit(boolean fair) {
      lock = new AahtmReadWriteLock(fair);
      read = lock.readLock();
      write = lock.writeLock();
    }

    public static void main(String[] args) throws Exception {
      for (int round = 0; round < 6; round++) {
        AtTheStackLimit test = new AtTheStackLimit(round % 2 == 1);
        test.overflowAlone();
        test.overflowBesideOthers();
      }
      for (int framesLeft : List.of(20, 100, 150, 400)) {
        new AtTheStackLimit(false).giveUpAheadOfAParkedReader(framesLeft);
      }
      System.out.println("intact");
    }

    /** No caller releases a lock whose acquisition has thrown, so that must leave it free. */
    private void giveUpAheadOfAParkedReader(int framesLeft) throws Exception {
      read.lock();
      Worker<Void> writer =
          Worker.run(() -> onceOnTheWayUp(framesLeft, () -> write.tryLock(100, MILLISECONDS)));
      Eventually.until("the writer waits", () -> lock.hasQueuedThreads() || writer.isDone());
      Worker<Void> reader = Worker.run(() -> lockAndUnlock(read));
      writer.join();
      reader.join();
      requireFree("giving up");
    }

    @SuppressWarnings("InfiniteRecursion")
    private void onceOnTheWayUp(int framesLeft, Task step) throws Exception {
      try {
        onceOnTheWayUp(framesLeft, step);
      } catch (StackOverflowError full) {
        triesLeft = framesLeft;
      }
      if (triesLeft-- == 0) {
        try {
          step.run();
        } catch (StackOverflowError allowed) {
          // What counts is the state of the lock.
        }
      }
    }

    private void overflowAlone() throws Exception {
      for (Lock side : List.of(read, write)) {
        atEachDepth("lock and unlock", () -> lockAndUnlock(side));
        requireFree("lock and unlock");
        atEachDepth("tryLock and unlock", () -> tryAndUnlock(side));
        requireFree("tryLock and unlock");
      }
      read.lock();
      atEachDepth("upgrade", () -> tryAndUnlock(write));
      requireFree("upgrade");

      Condition condition = write.newCondition();
      write.lock();
      read.lock();
      atEachDepth("await", () -> condition.awaitNanos(1));
      requireFree("await");
    }

    private void overflowBesideOthers() throws Exception {
      ReadWriteSubject subject = ReadWriteSubject.of(lock);
      for (Side side : Side.values()) {
        Lock held = side == Side.READ ? read : write;
        Lock wanted = side == Side.READ ? write : read;
        held.lock();
        Worker<Void> waiter = enqueue(side.opposite().of(subject));
        waiter.awaitParked();
        atEachDepth("unlock with a waiter", this::unlockAll);
        waiter.join();

        held.lock();
        Worker.run(() -> atEachDepth("time out", () -> wanted.tryLock(1, NANOSECONDS))).join();
        requireFree("time out against " + side);
      }
      read.lock();
      Worker.run(() -> atEachDepth("share", () -> lockAndUnlock(read))).join();
      requireFree("share");
    }

    private void atEachDepth(String name, Task step) throws Exception {
      triesLeft = DEPTHS;
      tryOnTheWayUp(step);
      assertThat(catchThrowable(this::unlockAll)).as("releasing after: %s", name).isNull();
    }

    private void requireFree(String name) throws Exception {
      unlockAll();
      assertThat(lock.hasQueuedThreads()).as("a waiter is left after: %s", name).isFalse();
      assertThat(isFreeForOthers(write)).as("free to write after: %s", name).isTrue();
      assertThat(isFreeForOthers(read)).as("free to read after: %s", name).isTrue();
    }

    private void unlockAll() {
      while (lock.getReadHoldCount() > 0) {
        read.unlock();
      }
      while (lock.isWriteLockedByCurrentThread()) {
        write.unlock();
      }
    }

    private static void lockAndUnlock(Lock side) {
      side.lock();
      side.unlock();
    }

    private static void tryAndUnlock(Lock side) {
      if (side.tryLock()) {
        side.unlock();
      }
    }

    @SuppressWarnings("InfiniteRecursion")
    private void tryOnTheWayUp(Task step) throws Exception {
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
