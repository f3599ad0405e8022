package io.txsync.collections;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Linearizability against the JDK's sequential classes. The hash map resizes at its second key. */
@DefaultEngineOnly
@Tag("slow")
class MapLincheckTest {
  /** Lincheck's threads spin, so on a small busy machine a run of a scenario takes milliseconds. */
  private static final int EFFORT = Integer.getInteger("txsync.test.effort", 1);

  enum Subject {
    HASH_MAP(TxHashMapCalls.class, HashMapCalls.class),
    TREE_MAP(TxTreeMapCalls.class, TreeMapCalls.class),
    SETS(TxSetCalls.class, JdkSetCalls.class);

    final Class<?> calls;
    final Class<?> model;

    Subject(Class<?> calls, Class<?> model) {
      this.calls = calls;
      this.model = model;
    }
  }

  @ParameterizedTest
  @EnumSource
  void callsAreLinearizableUnderStress(Subject subject) {
    new StressOptions()
        .iterations(10 * EFFORT)
        .invocationsPerIteration(100)
        .threads(2)
        .actorsBefore(2)
        .actorsPerThread(4)
        .sequentialSpecification(subject.model)
        .check(subject.calls);
  }

  @ParameterizedTest
  @EnumSource
  void callsAreLinearizableInExploredInterleavings(Subject subject) {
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
        .sequentialSpecification(subject.model)
        .check(subject.calls);
  }

  @Param(name = "key", gen = IntGen.class, conf = "0:5")
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public abstract static class MapCalls {
    private final Map<Integer, Integer> map;

    MapCalls(Map<Integer, Integer> map) {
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

  @Param(name = "key", gen = IntGen.class, conf = "0:5")
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public abstract static class NavigableCalls extends MapCalls {
    private final NavigableMap<Integer, Integer> tree;
    private final Set<Integer> polled;

    NavigableCalls(NavigableMap<Integer, Integer> tree, Set<Integer> polled) {
      super(tree);
      this.tree = tree;
      this.polled = polled;
    }

    @Operation
    public Integer higherKey(@Param(name = "key") int key) {
      return tree.higherKey(key);
    }

    @Operation
    public String floorEntry(@Param(name = "key") int key) {
      return String.valueOf(tree.floorEntry(key));
    }

    @Operation
    public String pollLastBelow(@Param(name = "key") int key) {
      return String.valueOf(tree.headMap(key, false).pollLastEntry());
    }

    @Operation
    public boolean moveFirst() {
      return Stm.atomic(() -> !tree.isEmpty() && polled.add(tree.pollFirstEntry().getKey()));
    }

    @Operation
    public int sizeOfBoth() {
      return Stm.atomic(() -> tree.size() + polled.size());
    }
  }

  @Param(name = "key", gen = IntGen.class, conf = "0:3")
  public abstract static class SetCalls {
    private final Set<Integer> hash;
    private final NavigableSet<Integer> tree;

    SetCalls(Set<Integer> hash, NavigableSet<Integer> tree) {
      this.hash = hash;
      this.tree = tree;
      tree.addAll(List.of(1, 2));
    }

    @Operation
    public boolean add(boolean toTree, @Param(name = "key") int key) {
      return (toTree ? tree : hash).add(key);
    }

    @Operation
    public boolean removeTwo(boolean fromTree, @Param(name = "key") int key) {
      return (fromTree ? tree : hash).removeAll(List.of(key, key + 1));
    }

    @Operation
    public Integer pollFirst() {
      return tree.pollFirst();
    }

    @Operation
    public Integer ceiling(@Param(name = "key") int key) {
      return tree.ceiling(key);
    }

    @Operation
    public boolean move(@Param(name = "key") int key) {
      return Stm.atomic(() -> tree.remove(key) && hash.add(key));
    }

    @Operation
    public boolean copy() {
      return hash.addAll(tree);
    }

    @Operation
    public boolean areEqual() {
      return hash.equals(tree);
    }
  }

  public static class TxHashMapCalls extends MapCalls {
    public TxHashMapCalls() {
      super(Fixtures.slowlyResizingMap());
    }
  }

  public static class HashMapCalls extends MapCalls {
    public HashMapCalls() {
      super(new HashMap<>());
    }
  }

  public static class TxTreeMapCalls extends NavigableCalls {
    public TxTreeMapCalls() {
      super(new TxTreeMap<>(), new TxHashSet<>());
    }
  }

  public static class TreeMapCalls extends NavigableCalls {
    public TreeMapCalls() {
      super(new TreeMap<>(), new HashSet<>());
    }
  }

  public static class TxSetCalls extends SetCalls {
    public TxSetCalls() {
      super(new TxHashSet<>(), new TxTreeSet<>());
    }
  }

  public static class JdkSetCalls extends SetCalls {
    public JdkSetCalls() {
      super(new HashSet<>(), new TreeSet<>());
    }
  }
}
