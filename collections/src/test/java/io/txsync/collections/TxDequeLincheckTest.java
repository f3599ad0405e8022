package io.txsync.collections;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.function.Supplier;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Linearizability against {@link LinkedBlockingDeque}, on deques that are soon empty or full. */
@DefaultEngineOnly
@Tag("slow")
class TxDequeLincheckTest {
  private static final int EFFORT = Integer.getInteger("txsync.test.effort", 1);

  @Test
  void callsAreLinearizableUnderStress() {
    new StressOptions()
        .iterations(6 * EFFORT)
        .invocationsPerIteration(50)
        .threads(2)
        .actorsBefore(1)
        .actorsPerThread(4)
        .sequentialSpecification(Model.class)
        .check(Subject.class);
  }

  @Test
  void callsAreLinearizableInExploredInterleavings() {
    // The STM's back-off and process-wide state defeat the search, so each of its calls is a step.
    new ModelCheckingOptions()
        .addGuarantee(
            forClasses((String name) -> name.startsWith("io.txsync.stm."))
                .allMethods()
                .treatAsAtomic())
        .iterations(3 * EFFORT)
        .invocationsPerIteration(15 * EFFORT)
        .threads(2)
        .actorsBefore(0)
        .actorsAfter(2)
        .actorsPerThread(3)
        .sequentialSpecification(Model.class)
        .check(Subject.class);
  }

  @Param(name = "element", gen = IntGen.class, conf = "0:2")
  public abstract static class Calls {
    private final BlockingDeque<Integer> deque;
    private final BlockingDeque<Integer> other;

    Calls(DequeKind kind) {
      deque = DequeEnd.FIRST.fill(kind.<Integer>create(3), 2);
      other = kind.create(2);
    }

    abstract <T> T atomically(Supplier<T> body);

    @Operation
    public boolean offer(boolean first, @Param(name = "element") int element) {
      return first ? deque.offerFirst(element) : deque.offerLast(element);
    }

    @Operation
    public Integer poll(boolean first) {
      return first ? deque.pollFirst() : deque.pollLast();
    }

    @Operation
    public Integer peek(boolean first) {
      return first ? deque.peekFirst() : deque.peekLast();
    }

    @Operation
    public boolean remove(@Param(name = "element") int element) {
      return deque.remove(element);
    }

    @Operation
    public int size() {
      return deque.size();
    }

    @Operation
    public String drainTwo() {
      List<Integer> drained = new ArrayList<>();
      deque.drainTo(drained, 2);
      return drained.toString();
    }

    @Operation
    public boolean move() {
      return atomically(
          () -> !deque.isEmpty() && other.remainingCapacity() > 0 && other.add(deque.remove()));
    }

    @Operation
    public String contents() {
      return atomically(() -> deque + " " + other);
    }
  }

  public static class Subject extends Calls {
    public Subject() {
      super(DequeKind.TX);
    }

    @Override
    <T> T atomically(Supplier<T> body) {
      return Stm.atomic(body::get);
    }
  }

  public static class Model extends Calls {
    public Model() {
      super(DequeKind.JDK);
    }

    @Override
    <T> T atomically(Supplier<T> body) {
      return body.get();
    }
  }
}
