package io.txsync.bench.papers;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedBlackTreeTest {
  @Test
  void aTreeOfAnySizeStartsBalancedAndComplete() {
    for (int size = 0; size <= 70; size++) {
      assertThat(valuesOf(new RedBlackTree<>(size, 3, key -> key)))
          .containsExactlyInAnyOrderElementsOf(
              IntStream.range(0, size).mapToObj(i -> 3 * i).toList());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 16, 200})
  void randomOperationsAgreeWithTreeMapAndKeepTheTreeBalanced(int keys) {
    RedBlackTree<Integer> tree = new RedBlackTree<>(keys / 2, 2, key -> key);
    Map<Integer, Integer> model = new TreeMap<>();
    IntStream.range(0, keys / 2).forEach(i -> model.put(2 * i, 2 * i));
    Random random = new Random(keys);
    for (int step = 0; step < 4000; step++) {
      int key = random.nextInt(keys);
      int value = step;
      if (random.nextBoolean()) {
        boolean inserted = Stm.atomic(() -> tree.insert(key, value));
        assertThat(inserted).isEqualTo(model.putIfAbsent(key, value) == null);
      } else {
        boolean removed = Stm.atomic(() -> tree.remove(key));
        assertThat(removed).isEqualTo(model.remove(key) != null);
      }
      int probe = random.nextInt(keys);
      Integer found = Stm.atomic(() -> tree.get(probe));
      assertThat(found).isEqualTo(model.get(probe));
      assertThat(valuesOf(tree)).hasSize(model.size());
    }
  }

  private static List<Integer> valuesOf(RedBlackTree<Integer> tree) {
    List<Integer> values = new ArrayList<>();
    tree.verify(values::add);
    return values;
  }
}
