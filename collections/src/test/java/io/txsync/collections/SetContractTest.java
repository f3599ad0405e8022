package io.txsync.collections;

import static io.txsync.collections.GuavaSuites.assertPasses;

import com.google.common.collect.testing.NavigableSetTestSuiteBuilder;
import com.google.common.collect.testing.SetTestSuiteBuilder;
import com.google.common.collect.testing.TestStringSetGenerator;
import com.google.common.collect.testing.TestStringSortedSetGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.SetFeature;
import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import junit.framework.TestSuite;
import org.junit.jupiter.api.Test;

/** Guava testlib's suites, with the same features for the JDK's sets and ours. */
class SetContractTest {
  @Test
  @DefaultEngineOnly
  void newKeySetMeetsTheContract() {
    assertPasses(
        setSuite(
            elements -> {
              Set<String> set = ConcurrentHashMap.newKeySet();
              set.addAll(elements);
              return set;
            }),
        Runnable::run);
  }

  @Test
  void txHashSetMeetsTheContractAloneAndInATransaction() {
    assertPasses(setSuite(TxHashSet::new), Runnable::run);
    assertPasses(setSuite(TxHashSet::new), test -> Stm.atomic(test::run));
  }

  @Test
  @DefaultEngineOnly
  void concurrentSkipListSetMeetsTheContract() {
    assertPasses(
        navigableSuite(ConcurrentSkipListSet::new, GuavaSuites.REPEAT_SIZES), Runnable::run);
  }

  @Test
  void txTreeSetMeetsTheContract() {
    assertPasses(navigableSuite(TxTreeSet::new, GuavaSuites.FIRST_SIZES), Runnable::run);
  }

  private static TestSuite setSuite(Function<List<String>, Set<String>> sets) {
    return SetTestSuiteBuilder.using(
            new TestStringSetGenerator() {
              @Override
              protected Set<String> create(String[] elements) {
                return sets.apply(Arrays.asList(elements));
              }
            })
        .named("set")
        .withFeatures(
            SetFeature.GENERAL_PURPOSE, CollectionFeature.SERIALIZABLE, CollectionSize.ANY)
        .createTestSuite();
  }

  private static TestSuite navigableSuite(
      Function<List<String>, SortedSet<String>> sets, CollectionSize sizes) {
    return NavigableSetTestSuiteBuilder.using(
            new TestStringSortedSetGenerator() {
              @Override
              protected SortedSet<String> create(String[] elements) {
                return sets.apply(Arrays.asList(elements));
              }
            })
        .named("navigable set")
        .withFeatures(
            SetFeature.GENERAL_PURPOSE,
            CollectionFeature.KNOWN_ORDER,
            CollectionFeature.SERIALIZABLE,
            sizes)
        .createTestSuite();
  }
}
