package io.txsync.stm;

import static io.txsync.stm.Waiter.retryUnless;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxNode;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Load;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which writes end the sleep of a retry, and which do not. */
final class WakeUpTest {
  private final TxInt cell = new TxInt(0);

  @ParameterizedTest
  @EnumSource
  void everyWayOfWritingWakesTheWaiterOnce(CellKind kind) throws Exception {
    List<Consumer<Cell>> writes =
        List.of(
            target -> target.set(1),
            target -> target.compareAndSet(0, 1),
            target -> Stm.atomic(() -> target.set(1)),
            target -> Stm.irrevocable(() -> target.set(1)));
    for (Consumer<Cell> write : writes) {
      Cell target = kind.create(0);
      Waiter waiter = Waiter.until(() -> target.get() == 1);
      write.accept(target);
      waiter.assertWakesOnce();
    }
  }

  @ParameterizedTest
  @EnumSource
  void addingWakesTheWaiter(Counter.Kind kind) throws Exception {
    Counter counter = kind.create();
    Waiter first = Waiter.until(() -> counter.get() == 1);
    counter.add(1);
    first.assertWakesOnce();
    Waiter second = Waiter.until(() -> counter.get() == 2);
    Stm.atomic(() -> counter.add(1));
    second.assertWakesOnce();
  }

  @Test
  void eachWordOfANodeWakesItsWaiter() throws Exception {
    Node node = new Node();
    for (int i = 0; i < 3; i++) {
      int link = i;
      Waiter waiter = Waiter.until(() -> node.link(link) != null);
      node.setLink(link, node);
      waiter.join();
    }
    Waiter forValue = Waiter.until(() -> node.value() != null);
    node.setValue("value");
    forValue.join();
    Waiter forFlag = Waiter.until(node::isMarked);
    node.setMarked();
    forFlag.join();
  }

  /** More words than the table of watches has buckets, so some share the waiter's. */
  @Test
  void waiterSleepsThroughWritesToOtherCellsAndElements() throws Exception {
    TxIntArray array = new TxIntArray(20_000);
    Waiter waiter = Waiter.until(() -> array.get(0) == 1);
    waiter.assertSleepsThrough(
        () -> {
          for (int i = 1; i < array.length(); i++) {
            int index = i;
            array.set(index, 1);
            Stm.atomic(
                () -> {
                  array.add(index, 1);
                  cell.set(index);
                });
          }
        });
    array.set(0, 1);
    waiter.assertWakesOnce();
  }

  @Test
  void waiterSleepsThroughWritesThatChangeNothing() throws Exception {
    Waiter waiter = Waiter.until(() -> cell.get() == 1);
    waiter.assertSleepsThrough(
        () -> {
          cell.set(0);
          cell.compareAndSet(0, 0);
          cell.add(0);
          Rollback.after(() -> cell.set(1));
          Stm.atomic(
              () -> {
                cell.set(1);
                cell.set(0);
              });
        });
    cell.set(1);
    waiter.assertWakesOnce();
  }

  @Test
  void waiterForALimitSleepsUntilTheAnswerChanges() throws Exception {
    TxCount count = new TxCount(10);
    Waiter waiter = Waiter.until(() -> count.isBelow(5));
    waiter.assertSleepsThrough(() -> count.add(-5));
    count.add(-1);
    waiter.assertWakesOnce();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5_000, 9_999})
  void anyOfManyReadsWakesTheWaiter(int index) throws Exception {
    TxIntArray array = new TxIntArray(10_000);
    Waiter waiter = Waiter.until(() -> IntStream.range(0, 10_000).map(array::get).sum() > 0);
    array.set(index, 1);
    waiter.assertWakesOnce();
    assertThat(Internals.isWatched(array)).isFalse();
  }

  /** A rollback hook runs after the attempt's last read and before its watches are set. */
  @Test
  void changeJustBeforeTheSleepIsNotMissed() throws Exception {
    TxIntArray tooManyToPoll = new TxIntArray(1_000);
    Runnable write = Others.once(() -> tooManyToPoll.set(999, 1));
    Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      Stm.afterRollback(write);
                      retryUnless(IntStream.range(0, 1_000).map(tooManyToPoll::get).sum() > 0);
                    }))
        .join();
  }

  @Test
  void threadsThatTakeTurnsLoseNoWakeUp() throws Exception {
    int players = 3;
    Crowd.start(
            players,
            id -> {
              for (int i = 0; i < Load.of(3_000); i++) {
                Stm.atomic(() -> retryUnless(cell.get() % players == id));
                if (i % 2 == 0) {
                  cell.add(1);
                } else {
                  cell.updateAndGet(turn -> turn + 1);
                }
              }
            })
        .join();
    assertThat(cell.get()).isEqualTo(players * Load.of(3_000));
  }

  @Test
  void eachPermitReleasesOneOfManyWaiters() throws Exception {
    TxInt served = new TxInt(0);
    List<Waiter> waiters = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      waiters.add(
          Waiter.in(
              () -> {
                retryUnless(cell.get() > 0);
                cell.add(-1);
                served.add(1);
              }));
    }
    for (int permits = 10; permits <= 40; permits += 10) {
      int expected = permits;
      cell.add(10);
      Eventually.until("the permits are taken", () -> cell.get() == 0);
      assertThat(served.get()).isEqualTo(expected);
    }
    for (Waiter waiter : waiters) {
      waiter.join();
    }
    assertThat(Internals.isWatched(cell)).isFalse();
  }

  @Test
  void waiterInAForkJoinPoolLetsTheTaskThatWakesItRun() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(1);
    try {
      CountDownLatch woken = new CountDownLatch(1);
      pool.execute(
          () -> {
            pool.execute(() -> cell.set(1));
            Stm.atomic(() -> retryUnless(cell.get() == 1));
            woken.countDown();
          });
      Eventually.until("the waiter is woken", () -> woken.getCount() == 0);
    } finally {
      pool.shutdownNow();
    }
  }

  private static final class Node extends TxNode<Node, String> {
    Node() {
      super(new TxCount(0), null, 0);
    }

    boolean isMarked() {
      return mark() != 0;
    }

    void setMarked() {
      setMark(1);
    }
  }
}
