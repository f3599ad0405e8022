package io.txsync.collections;

import static com.google.common.collect.testing.Helpers.getMethod;
import static io.txsync.collections.GuavaSuites.assertPasses;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import com.google.common.collect.testing.testers.CollectionAddAllTester;
import com.google.common.collect.testing.testers.CollectionAddTester;
import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import junit.framework.TestSuite;
import org.junit.jupiter.api.Test;

/** Guava testlib's suite, with the same features for the JDK's map and ours. */
class ConcurrentMapContractTest {
  @Test
  @DefaultEngineOnly
  void concurrentHashMapMeetsTheContract() {
    assertPasses(suite(ConcurrentHashMap::new), Runnable::run);
  }

  @Test
  void txHashMapMeetsTheContract() {
    assertPasses(suite(TxHashMap::new), Runnable::run);
  }

  @Test
  void txHashMapMeetsTheContractInATransactionAndInMidResize() {
    assertPasses(suite(Fixtures::slowlyResizingMap), test -> Stm.atomic(test::run));
  }

  private static TestSuite suite(Supplier<Map<String, String>> maps) {
    return ConcurrentMapTestSuiteBuilder.using(
            new TestStringMapGenerator() {
              @Override
              protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                Map<String, String> map = maps.get();
                for (Map.Entry<String, String> entry : entries) {
                  map.put(entry.getKey(), entry.getValue());
                }
                return map;
              }
            })
        .named("map")
        .withFeatures(
            MapFeature.GENERAL_PURPOSE,
            CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
            CollectionFeature.SERIALIZABLE,
            CollectionSize.ANY)
        .suppressing(testsThatForbidAddingToTheEntrySet())
        .createTestSuite();
  }

  /** Both maps let {@code entrySet().add} put an entry. */
  private static List<Method> testsThatForbidAddingToTheEntrySet() {
    return List.of(
        getMethod(CollectionAddTester.class, "testAdd_unsupportedNotPresent"),
        getMethod(CollectionAddAllTester.class, "testAddAll_unsupportedNonePresent"),
        getMethod(CollectionAddAllTester.class, "testAddAll_unsupportedSomePresent"));
  }
}
