package io.txsync.collections;

import static io.txsync.collections.GuavaSuites.REPEAT_SIZES;
import static io.txsync.collections.GuavaSuites.assertPasses;

import com.google.common.collect.Lists;
import com.google.common.collect.testing.ConcurrentNavigableMapTestSuiteBuilder;
import com.google.common.collect.testing.MapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringSortedMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import com.google.common.collect.testing.testers.MapEntrySetTester;
import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Load;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Guava testlib's suite, which also covers sub-maps, descending maps and their views. */
@Tag("slow")
class ConcurrentNavigableMapContractTest {
  @Test
  @DefaultEngineOnly
  void concurrentSkipListMapMeetsTheContractExceptForSetValue() {
    assertPasses(
        suite(new Maps(ConcurrentSkipListMap::new), REPEAT_SIZES)
            .withFeatures(CollectionFeature.SERIALIZABLE)
            .suppressing(
                MapEntrySetTester.getSetValueMethod(),
                MapEntrySetTester.getIteratorSetValueAndRemove(),
                MapEntrySetTester.getSetValueWithNullValuesAbsentMethod())
            .createTestSuite(),
        Runnable::run);
  }

  @Test
  void txTreeMapMeetsTheContract() {
    assertPasses(
        suite(new Maps(TxTreeMap::new), GuavaSuites.FIRST_SIZES)
            .withFeatures(Load.IS_BRIEF ? CollectionFeature.NONE : CollectionFeature.SERIALIZABLE)
            .createTestSuite(),
        Runnable::run);
  }

  @Test
  void txTreeMapMeetsTheContractInATransactionAndWithAComparator() {
    assertPasses(
        suite(new ReversedMaps(), REPEAT_SIZES).createTestSuite(), test -> Stm.atomic(test::run));
  }

  private static MapTestSuiteBuilder<String, String> suite(Maps maps, CollectionSize sizes) {
    return ConcurrentNavigableMapTestSuiteBuilder.using(maps)
        .named("map")
        .withFeatures(
            MapFeature.GENERAL_PURPOSE,
            CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
            CollectionFeature.KNOWN_ORDER,
            sizes);
  }

  private static class Maps extends TestStringSortedMapGenerator {
    private final Supplier<SortedMap<String, String>> empty;

    Maps(Supplier<SortedMap<String, String>> empty) {
      this.empty = empty;
    }

    @Override
    protected SortedMap<String, String> create(Map.Entry<String, String>[] entries) {
      SortedMap<String, String> map = empty.get();
      for (Map.Entry<String, String> entry : entries) {
        map.put(entry.getKey(), entry.getValue());
      }
      return map;
    }
  }

  private static final class ReversedMaps extends Maps {
    ReversedMaps() {
      super(() -> new TxTreeMap<>(Comparator.<String>reverseOrder()));
    }

    @Override
    public Iterable<Map.Entry<String, String>> order(List<Map.Entry<String, String>> entries) {
      return Lists.reverse(Lists.newArrayList(super.order(entries)));
    }

    @Override
    public Map.Entry<String, String> belowSamplesLesser() {
      return super.aboveSamplesGreater();
    }

    @Override
    public Map.Entry<String, String> belowSamplesGreater() {
      return super.aboveSamplesLesser();
    }

    @Override
    public Map.Entry<String, String> aboveSamplesLesser() {
      return super.belowSamplesGreater();
    }

    @Override
    public Map.Entry<String, String> aboveSamplesGreater() {
      return super.belowSamplesLesser();
    }
  }
}
