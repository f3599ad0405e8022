package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.AahtmTatasLock;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Heap;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A transaction whose own logs fill the heap. */
@DefaultEngineOnly
@Tag("slow")
final class OutOfMemoryTest {
  @Test
  void heapIsFreeAgainAndTheEngineUsableOnceTheErrorIsCaught(@TempDir Path folder)
      throws Exception {
    String output =
        ChildJvm.run(
            folder, Program.class, "-Xmx16m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    assertThat(output.lines())
        .containsExactly("reads 1", "writes 2", "irrevocable 3", "outside 4", "snapshot 5");
  }

  @ParameterizedTest
  @ValueSource(classes = {NestedLock.class, LockAtARetry.class})
  void fullHeapLeaksNoHoldOfLockAtomic(Class<?> program, @TempDir Path folder) throws Exception {
    assertThat(ChildJvm.run(folder, program, "-Xmx16m", "-XX:+UseSerialGC"))
        .isEqualTo("failed: true, held: false");
  }

  /** Runs a block once to link it, and then once in which it fills the heap. */
  private static final class LockLeak {
    final AahtmTatasLock lock = new AahtmTatasLock();
    private boolean isArmed;

    void fillHeapIfArmed() {
      if (isArmed) {
        isArmed = false;
        Error unused = Heap.fill();
      }
    }

    void report(Task block) throws Exception {
      Heap.filling = null; // links it
      block.run();
      isArmed = true;
      boolean failed = false;
      try {
        block.run();
      } catch (OutOfMemoryError expected) {
        failed = true;
      }
      Heap.filling = null;
      System.out.println("failed: " + failed + ", held: " + lock.isHeldByCurrentThread());
    }
  }

  static final class NestedLock {
    private NestedLock() {}

    public static void main(String[] args) throws Exception {
      LockLeak leak = new LockLeak();
      TxInt cell = new TxInt(0);
      TxCallable<Integer, RuntimeException> read = cell::get;
      leak.report(
          () ->
              Stm.atomic(
                  () -> {
                    leak.fillHeapIfArmed();
                    return leak.lock.atomic(read);
                  }));
    }
  }

  static final class LockAtARetry {
    private LockAtARetry() {}

    public static void main(String[] args) throws Exception {
      LockLeak leak = new LockLeak();
      TxInt cell = new TxInt(0);
      Thread main = Thread.currentThread();
      Worker<Void> waker =
          Worker.run(
              () -> {
                Eventually.until("the first block sleeps", () -> Internals.isAsleep(main));
                cell.set(1);
              });
      TxRunnable<InterruptedException> awaitCell =
          () -> {
            Stm.outside(() -> {}); // ends a scout, so that the lock is really held
            if (cell.get() == 0) {
              try {
                Stm.retryInterruptibly();
              } finally {
                leak.fillHeapIfArmed();
              }
            }
          };
      leak.report(
          () -> {
            leak.lock.atomic(awaitCell);
            waker.thread().join();
            cell.set(0);
          });
    }
  }

  static final class Program {
    private static final TxIntArray WORDS = new TxIntArray(1_000_000);
    private static final TxInt SURVIVED = new TxInt(0);

    private Program() {}

    public static void main(String[] args) throws Exception {
      survive("reads", () -> Stm.atomic(Program::readAll));
      survive("writes", () -> Stm.atomic(Program::writeAll));
      survive("irrevocable", () -> Stm.irrevocable(Program::writeAll));
      survive("outside", () -> Stm.atomic(() -> Stm.outside(() -> Stm.atomic(Program::readAll))));
      survive("snapshot", () -> Stm.snapshot(() -> Stm.outside(Program::overwriteInSnapshot)));
    }

    private static void survive(String name, Runnable work) throws InterruptedException {
      Object descriptor = Internals.descriptorOfThisThread();
      try {
        work.run();
      } catch (OutOfMemoryError expected) {
        takeSixMegabytes();
        Thread other = new Thread(() -> Stm.atomic(() -> SURVIVED.add(1 + WORDS.get(0))));
        other.start();
        other.join();
        System.out.println(name + " " + SURVIVED.get());
      } finally {
        Reference.reachabilityFence(descriptor);
      }
    }

    private static void takeSixMegabytes() {
      byte[][] blocks = new byte[96][];
      Arrays.setAll(blocks, i -> new byte[1 << 16]);
    }

    private static void readAll() {
      IntStream.range(0, WORDS.length()).forEach(WORDS::get);
    }

    private static void writeAll() {
      IntStream.range(0, WORDS.length()).forEach(i -> WORDS.set(i, 1));
    }

    /** The old values that two snapshots keep are more than the heap holds. */
    private static void overwriteInSnapshot() {
      Runnable overwriteEach =
          () -> IntStream.range(0, WORDS.length()).forEach(i -> WORDS.set(i, 0));
      Stm.snapshot(() -> Stm.outside(overwriteEach::run));
    }
  }
}
