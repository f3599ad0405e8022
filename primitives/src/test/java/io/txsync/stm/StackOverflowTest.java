package io.txsync.stm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Load;
import io.txsync.testing.Trait;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The stack can run out at any call inside the engine. */
@Tag("slow")
final class StackOverflowTest {
  private final TxInt left = new TxInt(0);
  private final TxLongArray right = new TxLongArray(1);

  /** The JVM does not recover from an overflow while it links a lambda or initializes a class. */
  @BeforeEach
  void linkEverythingBeforehand() {
    incrementAtomically();
  }

  @Test
  void endlessNestingRollsBackAndLeavesTheEngineUsable() {
    assertThatExceptionOfType(StackOverflowError.class).isThrownBy(this::nestForEver);
    assertThat(left.get()).isEqualTo(1);
    assertUsable();
  }

  @Test
  void overflowAtAnyPointOfATransactionIsAllOrNothing() {
    for (int i = 0; i < Load.of(5); i++) {
      atEveryDepth(this::incrementAtomically);
      assertUsable();
    }
  }

  @Test
  void overflowAtAnyPointOfANestedBlockIsAllOrNothing() {
    for (int i = 0; i < Load.of(5); i++) {
      Stm.atomic(() -> atEveryDepth(this::incrementAtomically));
      assertUsable();
    }
  }

  @Test
  void bodyThatCatchesAnOverflowFromARevalidationSeesNoTornState() {
    for (int i = 0; i < Load.of(20); i++) {
      Runnable interfere = Others.once(this::incrementAtomically);
      long[] seen = new long[1];
      Runnable read = () -> seen[0] = right.get(0);
      long difference =
          Stm.atomic(
              () -> {
                int first = left.get();
                interfere.run();
                atEveryDepth(read);
                return seen[0] - first;
              });
      assertThat(difference).isZero();
    }
  }

  @Test
  void overflowAtAnyPointOfAWriteWakesTheWaiterIfItCommits() throws Exception {
    for (Runnable write : List.<Runnable>of(this::incrementAtomically, () -> left.add(1))) {
      for (int i = 0; i < 2; i++) {
        int seen = left.get();
        Waiter waiter = Waiter.until(() -> left.get() != seen);
        if (i == 0) {
          write.run(); // links the code that wakes
        } else {
          atEveryDepth(write);
        }
        waiter.join();
        assertThat(left.get()).isEqualTo(seen + 1);
      }
    }
  }

  @Test
  void overflowAtAnyPointOfAWaitLeavesNoWatch() throws Exception {
    Waiter linksTheSleep = Waiter.until(() -> left.get() > 1);
    incrementAtomically();
    linksTheSleep.join();
    survivesOverflow(
        () -> {
          try {
            Stm.atomic(
                () -> {
                  incrementBoth();
                  Stm.retryFor(1, MILLISECONDS);
                });
          } catch (InterruptedException e) {
            throw new AssertionError(e);
          }
        });
    assertThat(Internals.isWatched(left)).isFalse();
  }

  @Test
  void overflowAtAnyPointOfAnIrrevocableBlockLetsWritersBackIn() {
    survivesOverflow(() -> Stm.irrevocable(this::incrementBoth));
  }

  @Test
  void overflowAroundHooksRunsNoCommitHookWithoutItsCommit() {
    int[] hooksRun = {0};
    Runnable hook = () -> hooksRun[0]++;
    TxInt commits = new TxInt(0);
    survivesOverflow(
        () ->
            Stm.atomic(
                () -> {
                  Stm.afterCommit(hook);
                  Stm.afterRollback(this::incrementAtomically);
                  commits.add(1);
                  incrementBoth();
                }));
    assertThat(hooksRun[0]).isBetween(1, commits.get());
  }

  @Test
  void overflowAtAnyPointOfASnapshotLeavesItClosed() {
    survivesOverflow(() -> Stm.snapshot(() -> left.get() + right.get(0)));
    survivesOverflow(() -> Stm.snapshot(() -> Stm.outside(this::incrementAtomically)));

    Trait.SAVES_OLD_VALUES.assume();
    assertThat(Internals.isOnFastPath(left)).isTrue();
  }

  @Test
  void overflowAtAnyPointOfSavingOldValuesLeavesTheSnapshotWhole() {
    Trait.SAVES_OLD_VALUES.assume();
    Runnable increment = this::incrementAtomically;
    Stm.snapshot(() -> Stm.outside(increment::run)); // links the code that saves

    for (int i = 0; i < Load.of(5); i++) {
      int before = left.get();
      Stm.snapshot(
          () -> {
            Stm.outside(() -> atEveryDepth(increment));
            assertThat(left.get()).isEqualTo(before);
            assertThat(right.get(0)).isEqualTo(before);
          });
      assertUsable();
    }
  }

  @Test
  void overflowAtAnyPointOfOutsideResumesTheTransaction() {
    TxInt own = new TxInt(0);
    Runnable escape = () -> Stm.outside(this::incrementAtomically);
    Stm.atomic(escape::run); // links it

    Rollback.after(
        () -> {
          own.set(1);
          atEveryDepth(escape);
          own.set(own.get() + 1);
        });

    assertThat(own.get()).isZero();
    assertUsable();
    survivesOverflow(() -> Stm.atomic(escape::run));
  }

  @Test
  void overflowAtAnyPointOfACommitOverManyPartitionsIsAllOrNothing() {
    List<TxInt> cells = Stream.generate(() -> new TxInt(0)).limit(40).toList();
    Runnable incrementAll =
        () ->
            Stm.atomic(
                () -> {
                  for (TxInt cell : cells) {
                    cell.set(cell.get() + 1);
                  }
                });

    survivesOverflow(incrementAll);
    Others.run(incrementAll);

    assertThat(cells.stream().map(TxInt::get).distinct()).hasSize(1);
  }

  /** An interpreted unlock needs more stack than the compiled code that took the lock. */
  @ParameterizedTest
  @CsvSource({"norec-partitioned, Partitions", "norec, SequenceLock"})
  @DefaultEngineOnly
  void writerWithNoStackLeftToUnlockBlocksNobody(String engine, String lock, @TempDir Path folder)
      throws Exception {
    String output =
        ChildJvm.run(
            folder,
            Writer.class,
            "-Xss256k",
            "-Xbatch",
            "-XX:TieredStopAtLevel=1",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=exclude,*" + lock + "::unlock",
            "-Dtxsync.engine=" + engine);
    assertThat(output).isEqualTo("2");
  }

  /** An interpreted rollback needs more stack than the compiled code that wrote. */
  @Test
  @DefaultEngineOnly
  void nestedBlockWithNoStackLeftToRollBackCommitsNoHalf(@TempDir Path folder) throws Exception {
    assertThat(runInterpreting(folder, HalfBlock.class, "*WriteSet::rollBack"))
        .isEqualTo("torn commits: 0");
  }

  @Test
  @DefaultEngineOnly
  void logWithNoStackLeftToClearItLeaksNoWrite(@TempDir Path folder) throws Exception {
    assertThat(runInterpreting(folder, FailingWriter.class, "*ValueLog::clear"))
        .isEqualTo("leaked writes: 0");
  }

  private static String runInterpreting(Path folder, Class<?> main, String methods)
      throws Exception {
    return ChildJvm.run(
        folder,
        main,
        "-Xss256k",
        "-Xbatch",
        "-XX:CompileCommand=quiet",
        "-XX:CompileCommand=exclude," + methods);
  }

  static final class HalfBlock {
    private static final TxLong FIRST = new TxLong(0);
    private static final TxLong SECOND = new TxLong(0);
    private static final TxRunnable<RuntimeException> BLOCK =
        () -> {
          FIRST.set(FIRST.get() + 1);
          int unused = descend(30);
          SECOND.set(SECOND.get() + 1);
        };
    private static int triesLeft;

    private HalfBlock() {}

    public static void main(String[] args) {
      for (int i = 0; i < 300_000; i++) {
        Stm.atomic(() -> Stm.atomic(BLOCK));
      }
      int torn = 0;
      for (int i = 0; i < 20; i++) {
        triesLeft = 60;
        Stm.atomic(HalfBlock::tryOnTheWayUp);
        torn += FIRST.get() == SECOND.get() ? 0 : 1;
        SECOND.set(FIRST.get());
      }
      System.out.println("torn commits: " + torn);
    }

    private static int descend(int depth) {
      return depth == 0 ? 0 : 1 + descend(depth - 1);
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void tryOnTheWayUp() {
      try {
        tryOnTheWayUp();
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      if (triesLeft-- > 0) {
        try {
          Stm.atomic(BLOCK);
        } catch (StackOverflowError full) {
          // The enclosing transaction goes on.
        }
      }
    }
  }

  static final class FailingWriter {
    private static final TxLong[] CELLS =
        Stream.generate(() -> new TxLong(0)).limit(20).toArray(TxLong[]::new);

    @SuppressWarnings("StaticAssignmentOfThrowable") // making one would overflow the stack first
    private static final RuntimeException FAILURE = new IllegalStateException();

    private static final TxRunnable<RuntimeException> BLOCK =
        () -> {
          for (TxLong cell : CELLS) {
            cell.set(1);
          }
          throw FAILURE;
        };
    private static int framesLeft;

    private FailingWriter() {}

    public static void main(String[] args) {
      TxInt other = new TxInt(0);
      int leaks = 0;
      for (int warmUp : new int[] {10, 300, 3_000, 20_000}) { // each tier has its own frames
        for (int i = 0; i < warmUp; i++) {
          try {
            Stm.atomic(BLOCK);
          } catch (IllegalStateException expected) {
            // It always fails.
          }
        }
        for (int spare = 0; spare < 80; spare++) {
          framesLeft = spare;
          failOnTheWayUp();
          Stm.atomic(() -> other.get());
          leaks += (int) CELLS[0].get();
          CELLS[0].set(0);
        }
      }
      System.out.println("leaked writes: " + leaks);
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void failOnTheWayUp() {
      try {
        failOnTheWayUp();
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      if (framesLeft-- == 0) {
        try {
          Stm.atomic(BLOCK);
        } catch (StackOverflowError | IllegalStateException expected) {
          // Either way, nothing may be left of it.
        }
      }
    }
  }

  static final class Writer {
    private Writer() {}

    public static void main(String[] args) {
      TxInt cell = new TxInt(0);
      for (Runnable write :
          List.<Runnable>of(() -> cell.set(1), () -> Stm.atomic(() -> cell.set(2)))) {
        for (int i = 0; i < 10_000; i++) {
          write.run();
        }
        for (int i = 0; i < 20; i++) {
          atEveryDepth(write);
        }
      }
      System.out.println(cell.get());
    }
  }

  private void survivesOverflow(Runnable work) {
    work.run(); // links it
    for (int i = 0; i < Load.of(2); i++) {
      atEveryDepth(work);
      assertUsable();
    }
  }

  private void assertUsable() {
    assertThat(Stm.inTransaction()).isFalse();
    Others.run(this::incrementAtomically);
    incrementAtomically();
    assertThat(right.get(0)).isEqualTo(left.get());
  }

  /** Fills the stack, then tries {@code work} with one more frame to spare until it fits. */
  @SuppressWarnings("InfiniteRecursion")
  private static void atEveryDepth(Runnable work) {
    try {
      atEveryDepth(work);
    } catch (StackOverflowError full) {
      work.run();
    }
  }

  private void nestForEver() {
    Stm.atomic(
        () -> {
          incrementBoth();
          nestForEver();
        });
  }

  private void incrementAtomically() {
    Stm.atomic(this::incrementBoth);
  }

  private void incrementBoth() {
    left.set(left.get() + 1);
    right.updateAndGet(0, value -> value + 1);
  }
}
