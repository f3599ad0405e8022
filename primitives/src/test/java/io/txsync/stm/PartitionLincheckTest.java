package io.txsync.stm;

import io.txsync.testing.DefaultEngineOnly;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Commits over several partitions, small and large readers, snapshots and single calls are
 * linearizable together. A flip undoes the one before it, so values often change back.
 */
@DefaultEngineOnly
@Tag("slow")
public final class PartitionLincheckTest {
  /** With one more cell they are the most that need no clock, so a second cell makes the switch. */
  private final TxInt[] filler =
      Stream.generate(() -> new TxInt(0)).limit(15).toArray(TxInt[]::new);

  private final TxInt left = new TxInt(0);
  private final TxInt right = new TxInt(0);
  private final TxInt copy = new TxInt(0);

  @Operation
  public void flipBoth() {
    Stm.atomic(
        () -> {
          left.set(1 - left.get());
          right.set(1 - right.get());
        });
  }

  @Operation
  public void setBothInTheOtherOrder() {
    Stm.atomic(
        () -> {
          right.set(0);
          left.set(0);
        });
  }

  @Operation
  public boolean raiseLeft() {
    return left.compareAndSet(0, 1);
  }

  @Operation
  public int getRight() {
    return right.get();
  }

  @Operation
  public int snapshot() {
    return Stm.snapshot(() -> 100 * left.get() + 10 * right.get() + copy.get());
  }

  @Operation
  public int readAcrossTheSwitch() {
    return Stm.atomic(() -> 100 * left.get() + readFiller() + 10 * right.get() + copy.get());
  }

  @Operation
  public int copyByTheClock() {
    return Stm.atomic(
        () -> {
          int old = readFiller() + copy.get();
          copy.set(left.get() + 2 * right.get());
          return old;
        });
  }

  @Test
  void exploredInterleavingsAreLinearizable() throws Exception {
    ModelCheckingOptions options =
        ModelChecking.options()
            .iterations(2)
            .invocationsPerIteration(60)
            .threads(2)
            .actorsPerThread(2)
            .actorsBefore(0)
            .actorsAfter(1);
    for (String rival : List.of("snapshot", "readAcrossTheSwitch", "copyByTheClock")) {
      options.addCustomScenario(scenario(calls("flipBoth", "flipBoth"), calls(rival)));
    }
    options.addCustomScenario(scenario(calls("flipBoth"), calls("setBothInTheOtherOrder")));
    options.addCustomScenario(scenario(calls("flipBoth"), calls("raiseLeft", "getRight")));
    options.check(PartitionLincheckTest.class);
  }

  private int readFiller() {
    int sum = 0;
    for (TxInt cell : filler) {
      sum += cell.get();
    }
    return sum;
  }

  private static ExecutionScenario scenario(List<Actor> first, List<Actor> second)
      throws NoSuchMethodException {
    return new ExecutionScenario(List.of(), List.of(first, second), calls("snapshot"), null);
  }

  private static List<Actor> calls(String... names) throws NoSuchMethodException {
    List<Actor> actors = new ArrayList<>();
    for (String name : names) {
      actors.add(new Actor(PartitionLincheckTest.class.getMethod(name), List.of()));
    }
    return actors;
  }
}
