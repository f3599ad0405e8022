package io.txsync.collections;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/** Linearizability against {@link HashMap}, on a map that starts to resize at its second key. */
class TxHashMapLincheckTest {
  /** Lincheck's threads spin, so on a small busy machine a run of a scenario takes milliseconds. */
  private static final int EFFORT = Integer.getInteger("txsync.test.effort", 1);

  @Test
  void callsAreLinearizableUnderStress() {
    new StressOptions()
        .iterations(10 * EFFORT)
        .invocationsPerIteration(100)
        .threads(2)
        .actorsBefore(2)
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
        .iterations(4 * EFFORT)
        .invocationsPerIteration(25 * EFFORT)
        .threads(2)
        .actorsBefore(1)
        .actorsAfter(2)
        .actorsPerThread(3)
        .sequentialSpecification(Model.class)
        .check(Subject.class);
  }

  @Param(name = "key", gen = IntGen.class, conf = "0:5")
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public abstract static class Calls {
    private final Map<Integer, Integer> map;

    Calls(Map<Integer, Integer> map) {
      this.map = map;
      map.put(2, 1);
    }

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return map.get(key);
    }

    @Operation
    public Integer put(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.put(key, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return map.putIfAbsent(key, value);
    }

    @Operation
    public Integer remove(@Param(name = "key") int key) {
      return map.remove(key);
    }

    @Operation
    public Integer increment(@Param(name = "key") int key) {
      return map.merge(key, 1, Integer::sum);
    }

    @Operation
    public void putAll(@Param(name = "key") int key, @Param(name = "value") int value) {
      map.putAll(new TreeMap<>(Map.of(key, value, key + 1, value)));
    }

    @Operation
    public int size() {
      return map.size();
    }

    @Operation
    public String contents() {
      Map<Integer, Integer> sorted = new TreeMap<>();
      map.forEach(sorted::put);
      return sorted.toString();
    }

    @Operation
    public void clear() {
      map.clear();
    }
  }

  public static class Subject extends Calls {
    public Subject() {
      super(Fixtures.slowlyResizingMap());
    }
  }

  public static class Model extends Calls {
    public Model() {
      super(new HashMap<>());
    }
  }
}
