package io.txsync.stm;

import io.txsync.testing.DefaultEngineOnly;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Single accesses and whole transactions are linearizable together. */
@Param(name = "value", gen = IntGen.class, conf = "0:2")
@DefaultEngineOnly
@Tag("slow")
public final class StmLincheckTest {
  private final TxInt left = new TxInt(0);
  private final TxRef<Integer> right = new TxRef<>(1);
  private final TxLongArray moves = new TxLongArray(1);

  @Operation
  public int getLeft() {
    return left.get();
  }

  @Operation
  public int getRight() {
    return right.get();
  }

  @Operation
  public void setLeft(@Param(name = "value") int value) {
    left.set(value);
  }

  @Operation
  public boolean compareAndSetLeft(
      @Param(name = "value") int expected, @Param(name = "value") int value) {
    return left.compareAndSet(expected, value);
  }

  @Operation
  public long swap() {
    return Stm.atomic(
        () -> {
          int old = left.get();
          left.set(right.get());
          right.set(old);
          return moves.updateAndGet(0, count -> count + 1);
        });
  }

  @Operation
  public int readBoth() {
    return Stm.atomic(() -> 10 * left.get() + right.get());
  }

  @Operation
  public void addToLeft() {
    left.add(1);
  }

  @Operation
  public int addToLeftAndMoves() {
    return Stm.atomic(
        () -> {
          left.add(1);
          moves.add(0, 10);
          return right.get();
        });
  }

  @Operation
  public int takeFromLeftOrElseReadRight() {
    return Stm.orElse(
        () -> {
          left.add(-1);
          if (left.get() < 0) {
            Stm.retry();
          }
          return -1;
        },
        () -> 10 * left.get() + right.get());
  }

  @Test
  void exploredInterleavingsAreLinearizable() {
    ModelChecking.options()
        .iterations(10)
        .invocationsPerIteration(100)
        .threads(2)
        .actorsPerThread(3)
        .actorsBefore(0)
        .actorsAfter(2)
        .check(StmLincheckTest.class);
  }
}
