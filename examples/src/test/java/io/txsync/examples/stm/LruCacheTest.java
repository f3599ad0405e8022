package io.txsync.examples.stm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LruCacheTest {
  @Test
  void mainShowsThatAHitSavesAKey() throws Exception {
    assertThat(Runs.linesPrintedBy(LruCache::main))
        .containsExactly("a: Optional[1]", "a: Optional[1], b: Optional.empty");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 10})
  void evictsWhatAnAccessOrderedMapWould(int capacity) {
    LruCache<Integer, Integer> cache = new LruCache<>(capacity);
    Map<Integer, Integer> model = new LinkedHashMap<>(16, 0.75f, true);
    Random random = new Random(capacity);
    for (int step = 0; step < 5_000; step++) {
      int key = random.nextInt(capacity + 3);
      if (random.nextInt(4) > 0) {
        assertThat(cache.get(key).orElse(null)).isEqualTo(model.get(key));
      } else {
        cache.put(key, step);
        model.put(key, step);
        if (model.size() > capacity) {
          model.remove(model.keySet().iterator().next());
        }
      }
    }
  }

  @Test
  void concurrentUseNeverOverfillsTheCacheNorLosesAnUpdate() throws Exception {
    // Between two uses of the counter, each of the four threads adds at most one other key.
    LruCache<Integer, Integer> cache = new LruCache<>(5);
    int counter = -1;
    cache.put(counter, 0);
    Runs.inParallel(
        4,
        id -> {
          for (int i = 0; i < 3_000; i++) {
            Stm.atomic(() -> cache.put(counter, cache.get(counter).orElseThrow() + 1));
            cache.put(4 * i + id, i);
            assertThat(cache.size()).isLessThanOrEqualTo(5);
          }
        });
    assertThat(cache.get(counter)).contains(12_000);
  }
}
