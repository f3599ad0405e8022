package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.DefaultEngineOnly;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;

/** A single call that runs out of stack while it rebalances leaves the tree as it was. */
@DefaultEngineOnly
final class TreeOverflowTest {
  private static final int KEYS = 48;

  private final TxTreeMap<Integer, Integer> map = new TxTreeMap<>();
  private final TreeMap<Integer, Integer> model = new TreeMap<>();

  @Test
  void overflowAtAnyPointOfAChangeLeavesAValidTree() {
    IntConsumer put = key -> map.put(key, key);
    IntConsumer remove = key -> map.remove(key);
    put.accept(0); // links both
    remove.accept(0);

    Random random = new Random(1);
    for (int step = 0; step < KEYS; step++) {
      int key = random.nextInt(KEYS);
      IntConsumer change = model.remove(key) == null ? put : remove;
      if (change == put) {
        model.put(key, key);
      }

      Fixtures.onSmallStack(() -> Fixtures.atEveryDepth(() -> change.accept(key)));

      TreeInvariants.check(map);
      assertThat(map).containsExactlyEntriesOf(model);
    }
  }
}
