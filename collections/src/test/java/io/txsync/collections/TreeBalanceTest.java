package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.testing.Footprint;
import java.util.Iterator;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The height of a tree that rebalances only on insertion. */
final class TreeBalanceTest {
  private static final int SIZE = 1_000;

  /** Of an AVL tree of that size, at most. */
  private static final int MAX_HEIGHT = 14;

  private final TxTreeMap<Integer, Integer> map = new TxTreeMap<>();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void insertionsInAnyOrderMakeAnAvlTree(boolean inTransaction) {
    Random random = new Random(1);
    IntUnaryOperator[] orders = {
      i -> i, i -> -i, i -> i % 2 == 0 ? i : 4 * SIZE - i, i -> random.nextInt()
    };
    for (IntUnaryOperator order : orders) {
      map.clear();
      for (int i = 0; i < SIZE; i++) {
        int key = order.applyAsInt(i);
        Integer unused = inTransaction ? Stm.atomic(() -> map.put(key, 0)) : map.put(key, 0);
      }
      assertHeightIsAtMost(MAX_HEIGHT);
    }
  }

  @Test
  void slidingWindowStaysAsLowAsAnAvlTree() {
    for (int key = 0; key < 200 * SIZE; key++) {
      map.put(key, key);
      if (key >= SIZE) {
        map.pollFirstEntry();
      }
    }
    assertHeightIsAtMost(MAX_HEIGHT);
  }

  @Test
  void randomChurnAddsLittleHeight() {
    Random random = new Random(2);
    for (int i = 0; i < 200 * SIZE; i++) {
      map.put(random.nextInt(2 * SIZE), 0);
      map.remove(random.nextInt(2 * SIZE));
    }
    assertHeightIsAtMost(MAX_HEIGHT + 2);
  }

  /** Each removed root has the next one as its right child, and each range leads to the next. */
  @ParameterizedTest
  @ValueSource(ints = {1, 5, 100})
  void idleIteratorRetainsNoChainOfRemovedNodes(int removedAtOnce) {
    int window = 2 * removedAtOnce;
    for (int key = 0; key < window; key++) {
      map.put(key, key);
    }
    Iterator<Integer> idle = map.keySet().iterator();
    idle.next();
    long before = Footprint.bytesReachableFrom(idle);
    for (int key = window; key < 20 * SIZE; key++) {
      map.put(key, key);
      if (removedAtOnce == 1) {
        map.pollFirstEntry();
      } else if (key % removedAtOnce == 0) {
        map.headMap(key - window).clear();
      }
    }
    assertThat(Footprint.bytesReachableFrom(idle)).isLessThan(4 * before);
  }

  private void assertHeightIsAtMost(int limit) {
    TreeInvariants.check(map);
    assertThat(TreeInvariants.height(map)).isLessThanOrEqualTo(limit);
  }
}
