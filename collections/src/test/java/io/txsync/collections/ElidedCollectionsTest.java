package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.HleLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.testing.Load;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The collections inside elided sections. */
class ElidedCollectionsTest {
  private static final int ITEMS = 40;

  private final TxDeque<Integer> deque = new TxDeque<>();
  private final TxHashMap<Integer, Integer> hashed = new TxHashMap<>();
  private final TxTreeMap<Integer, Integer> sorted = new TxTreeMap<>();

  enum Elision {
    HLE,
    EAGER,
    LAZY,
    SANDBOXED;

    TxLock newLock() {
      RetryPolicy policy = RetryPolicy.fixed(10);
      return switch (this) {
        case HLE -> new HleLock();
        case EAGER -> new EagerSubscriptionLock(policy, new TicketLock());
        case LAZY -> new LazySubscriptionLock(policy, new TicketLock());
        case SANDBOXED -> LazySubscriptionLock.sandboxed(policy, new TicketLock(), Htm.light());
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void sectionOverAllThreeCollectionsOverlapsAnotherAndTakesNoLock(Elision elision)
      throws Exception {
    TxLock lock = elision.newLock();
    TxTreeMap<Integer, Integer> prices = new TxTreeMap<>(Map.of(1, 5));
    deque.add(1);
    int price =
        lock.atomic(
            () -> {
              hashed.put(deque.remove(), 0);
              sorted.put(2, 0);
              return prices.get(1)
                  + new BackgroundCall<>(() -> lock.atomic(() -> prices.get(1))).result();
            });
    assertThat(price).isEqualTo(10);
    assertThat(List.of(deque.size(), hashed.size(), sorted.size())).containsExactly(0, 1, 1);
    assertThat(lock.stats().commits()).isEqualTo(2);
    assertThat(lock.stats().acquisitions()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void itemsThatSectionsAndHoldersMoveAreNeverMissing(Elision elision) throws Exception {
    TxLock lock = elision.newLock();
    for (int item = 0; item < ITEMS; item++) {
      deque.add(item);
    }
    List<BackgroundCall<Boolean>> movers = new ArrayList<>();
    for (boolean holds : new boolean[] {true, false, false}) {
      movers.add(new BackgroundCall<>(() -> keepMoving(lock, holds)));
    }
    for (BackgroundCall<Boolean> mover : movers) {
      assertThat(mover.result()).as("every count was right").isTrue();
    }
    List<Integer> all = new ArrayList<>(deque);
    all.addAll(hashed.keySet());
    all.addAll(sorted.keySet());
    assertThat(all).hasSize(ITEMS).doesNotHaveDuplicates();
  }

  private boolean keepMoving(TxLock lock, boolean holds) {
    boolean right = true;
    for (int i = 0; i < Load.of(4_000); i++) {
      int item = i % ITEMS;
      right &= (holds ? moveHolding(lock, item) : lock.atomic(() -> moveAndCount(item))) == ITEMS;
    }
    return right;
  }

  private int moveHolding(TxLock lock, int item) {
    lock.lock();
    try {
      return moveAndCount(item);
    } finally {
      lock.unlock();
    }
  }

  private int moveAndCount(Integer item) {
    dawdleNowAndThen(item);
    if (hashed.remove(item) != null) {
      dawdleNowAndThen(item);
      sorted.put(item, item);
    } else if (sorted.remove(item) != null) {
      deque.add(item);
    } else if (deque.remove(item)) {
      hashed.put(item, item);
    }
    return deque.size() + hashed.size() + sorted.size();
  }

  /** Lets the other threads in, even if they have no core of their own. */
  private static void dawdleNowAndThen(int item) {
    if (item % 10 == 0) {
      LockSupport.parkNanos(1);
    }
  }
}
