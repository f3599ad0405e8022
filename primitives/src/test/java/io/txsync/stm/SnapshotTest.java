package io.txsync.stm;

import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.locks.HleLock;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Footprint;
import io.txsync.testing.Gate;
import io.txsync.testing.Load;
import io.txsync.testing.Task;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@link Stm#snapshot} over cells. */
final class SnapshotTest {
  private final TxInt left = new TxInt(0);
  private final TxInt right = new TxInt(0);
  private final AtomicInteger runs = new AtomicInteger();

  @ParameterizedTest
  @EnumSource
  void readsTheInstantOfItsCallWhateverIsWrittenMeanwhile(CellKind kind) {
    Trait.SAVES_OLD_VALUES.assume();
    for (int value = 0; value < CellKind.VALUES; value++) {
      int initial = value;
      int next = (value + 1) % CellKind.VALUES;
      int last = (value + 2) % CellKind.VALUES;
      List<Cell> cells = Stream.generate(() -> kind.create(initial)).limit(4).toList();

      Stm.snapshot(
          () -> {
            runs.incrementAndGet();
            Others.run(
                () -> {
                  cells.get(0).set(next);
                  cells.get(1).compareAndSet(initial, next);
                  cells.get(2).updateAndGet(old -> next);
                  Stm.irrevocable(() -> cells.get(3).set(next));
                });
            assertThat(cells).extracting(Cell::get).containsOnly(initial);
            Others.run(() -> Stm.atomic(() -> cells.forEach(cell -> cell.set(last))));
            assertThat(cells).extracting(Cell::get).containsOnly(initial);
          });

      assertThat(cells).extracting(Cell::get).containsOnly(last);
    }
    assertThat(runs).hasValue(CellKind.VALUES);
  }

  @ParameterizedTest
  @EnumSource
  void neverSeesHalfACommit(CellKind kind) {
    Cell first = kind.create(1);
    Cell second = kind.create(1);
    Runnable interfere =
        Others.once(() -> Stm.atomic(() -> List.of(first, second).forEach(cell -> cell.set(2))));

    Stm.snapshot(
        () -> {
          int seen = first.get();
          interfere.run();
          assertThat(second.get()).isEqualTo(seen);
        });
  }

  @Test
  void keepsEachOverwrittenElementOfALargeArrayApart() {
    Trait.SAVES_OLD_VALUES.assume();
    long[] initial = new Random(1).longs(20_001).toArray();
    TxLongArray array = new TxLongArray(initial);

    long[] seen =
        Stm.snapshot(
            () -> {
              Others.run(
                  () ->
                      new Random(2).ints(20_000, 0, initial.length).forEach(i -> array.add(i, 1)));
              return IntStream.range(0, initial.length).mapToLong(array::get).toArray();
            });

    assertThat(seen).isEqualTo(initial);
  }

  @Test
  void totalsBalanceAmongConstantWriters() {
    List<TxLong> accounts = Stream.generate(() -> new TxLong(0)).limit(24).toList();
    Supplier<TxLong> any = () -> accounts.get(ThreadLocalRandom.current().nextInt(accounts.size()));

    Others.repeatDuring(
        () ->
            Stm.atomic(
                () -> {
                  any.get().updateAndGet(balance -> balance - 1);
                  any.get().add(1);
                }),
        () -> {
          for (int i = 0; i < Load.of(20_000); i++) {
            assertThat(Stm.snapshot(() -> accounts.stream().mapToLong(TxLong::get).sum())).isZero();
          }
        });
  }

  @Test
  void overlappingSnapshotsEachKeepTheirInstantWhicheverEndsFirst() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    List<Gate> gates = Stream.generate(Gate::new).limit(3).toList();
    List<Worker<Integer>> readers = new ArrayList<>();
    for (Gate gate : gates) {
      readers.add(
          Worker.call(
              () ->
                  Stm.snapshot(
                      () -> {
                        gate.pass();
                        return 10 * left.get() + right.get();
                      })));
      gate.awaitArrivals(1);
      left.add(1);
    }

    for (int reader : List.of(1, 0, 2)) {
      gates.get(reader).open();
      assertThat(readers.get(reader).join()).isEqualTo(10 * reader);
      incrementBoth();
    }
    assertThat(Internals.isOnFastPath(left)).isTrue();
  }

  @Test
  void runsBesideAnIrrevocableBlockAndDoesNotSeeItsCommit() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    Gate gate = new Gate();
    Worker<Void> writer =
        Worker.run(
            () ->
                Stm.irrevocable(
                    () -> {
                      incrementBoth();
                      gate.pass();
                    }));
    gate.awaitArrivals(1);

    Stm.snapshot(
        () -> {
          gate.open();
          writer.join();
          assertThat(left.get() + right.get()).isZero();
        });
  }

  @Test
  void nestedBlocksAndSnapshotsReadTheSameInstant() {
    Trait.SAVES_OLD_VALUES.assume();
    Stm.snapshot(
        () -> {
          Others.run(this::incrementBoth);
          assertThat(Stm.inTransaction()).isTrue();
          assertThat(Stm.snapshot(left::get)).isZero();
          assertThat(Stm.atomic(left::get)).isZero();
          assertThat(Stm.orElse(left::get, () -> -1)).isZero();
          assertThat(Stm.irrevocable(left::get)).isZero();
          assertThat(new HleLock().atomic(left::get)).isZero();
          Others.run(this::incrementBoth); // the irrevocable block has shut nobody out
          assertThat(right.get()).isZero();
        });
    assertThat(Stm.inTransaction()).isFalse();
  }

  @Test
  void runsOnceEvenIfItWaitsForALockWhileItHoldsAnother() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    TxLock first = new TicketLock();
    TxLock second = new TicketLock();
    assertThat(second.tryLock()).isTrue();
    Worker<Integer> reader =
        Worker.call(
            () ->
                Stm.snapshot(
                    () -> {
                      runs.incrementAndGet();
                      return first.atomic(left::get) + second.atomic(right::get);
                    }));
    reader.awaitParked();
    Thread.sleep(200); // long enough for a transaction to back out of its locks
    incrementBoth();
    second.unlock();

    assertThat(reader.join()).isZero();
    assertThat(runs).hasValue(1);
  }

  @Test
  void workHandedToAnotherThreadIsOutsideIt() {
    Trait.SAVES_OLD_VALUES.assume();
    Stm.snapshot(
        () -> {
          Others.run(this::incrementBoth);
          Others.run(() -> assertThat(left.get()).isOne());
          assertThat(left.get()).isZero();
        });
  }

  @Test
  void insideATransactionItSeesItsWritesAndIsRerunWithIt() {
    Runnable interfere = Others.once(() -> right.set(5));

    Stm.atomic(
        () -> {
          left.set(1);
          int sum =
              Stm.snapshot(
                  () -> {
                    runs.incrementAndGet();
                    return left.get() + right.get();
                  });
          interfere.run();
          left.set(sum);
        });

    assertThat(left.get()).isEqualTo(6);
    assertThat(runs).hasValueGreaterThan(1);
  }

  @ParameterizedTest
  @EnumSource
  void writeThrowsAndChangesNothing(CellKind kind) {
    Cell cell = kind.create(1);
    for (Runnable write :
        List.<Runnable>of(
            () -> cell.set(2),
            () -> cell.set(1),
            () -> cell.compareAndSet(1, 2),
            () -> cell.updateAndGet(old -> 2),
            () -> left.add(1),
            () -> Stm.atomic(() -> cell.set(2)),
            () -> Stm.irrevocable(() -> cell.set(2)),
            () -> {
              Stm.snapshot(cell::get);
              cell.set(2);
            })) {
      assertRefused(write::run);
      assertThat(cell.get()).isOne();
      assertThat(left.get()).isZero();
    }
    cell.set(2);
    assertThat(cell.get()).isEqualTo(2);
  }

  @Test
  void everyKindOfRetryThrows() {
    for (Task retry :
        List.<Task>of(
            Stm::retry,
            Stm::retryInterruptibly,
            () -> Stm.retryFor(1, HOURS),
            () -> Stm.orElse(Stm::retry, () -> {}))) {
      assertRefused(
          () -> {
            left.get();
            retry.run();
          });
    }
  }

  @Test
  void bodyThatCatchesARefusedWriteGoesOnAtTheSameInstant() {
    Trait.SAVES_OLD_VALUES.assume();
    Stm.snapshot(
        () -> {
          Others.run(this::incrementBoth);
          assertThatIllegalStateException().isThrownBy(() -> left.set(7));
          assertThat(left.get()).isZero();
        });
    assertThat(left.get()).isOne();
  }

  @Test
  void exceptionPassesThroughUnwrappedAndEndsIt() {
    IOException failure = new IOException();
    Runnable interfere = Others.once(this::incrementBoth);

    assertThatThrownBy(
            () ->
                Stm.snapshot(
                    () -> {
                      runs.incrementAndGet();
                      left.get();
                      interfere.run();
                      throw failure;
                    }))
        .isSameAs(failure);

    assertThat(Stm.inTransaction()).isFalse();
    assertThat(Stm.atomic(() -> left.updateAndGet(value -> value + 1))).isEqualTo(2);
    Trait.SAVES_OLD_VALUES.assume();
    assertThat(runs).hasValue(1);
    assertThat(Internals.isOnFastPath(left)).isTrue();
  }

  @Test
  void hooksRunAfterItAndMayWrite() {
    Stm.snapshot(() -> Stm.afterCommit(this::incrementBoth));

    assertThat(left.get()).isOne();
  }

  @Test
  void nullBodyIsRefused() {
    assertThatNullPointerException()
        .isThrownBy(() -> Stm.snapshot((TxRunnable<RuntimeException>) null));
    assertThatNullPointerException()
        .isThrownBy(() -> Stm.snapshot((TxCallable<?, RuntimeException>) null));
  }

  @Test
  void keepsOnlyTheValueOfItsInstantAndOnlyUntilItEnds() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    Object descriptor = Internals.descriptorOfThisThread();
    TxRef<Object> cell = new TxRef<>(new Object());
    WeakReference<Object> first = new WeakReference<>(cell.get());

    Stm.snapshot(
        () -> {
          Others.run(() -> cell.set(new Object()));
          WeakReference<Object> second = Stm.outside(() -> new WeakReference<>(cell.get()));
          Others.run(() -> cell.set("third"));
          Footprint.awaitCollected(List.of(second));
          assertThat(cell.get() == first.get()).isTrue();
        });

    try {
      Footprint.awaitCollected(List.of(first));
    } finally {
      Reference.reachabilityFence(descriptor);
    }
    assertThat(Internals.isOnFastPath(cell)).isTrue();
  }

  @Test
  void doesNotKeepACellThatIsWrittenAndDroppedMeanwhile() throws Exception {
    Supplier<WeakReference<TxInt>> writeAndDrop =
        () -> {
          TxInt cell = new TxInt(0);
          cell.set(1);
          return new WeakReference<>(cell);
        };
    Trait.SAVES_OLD_VALUES.assume();

    Stm.snapshot(() -> Footprint.awaitCollected(List.of(Stm.outside(writeAndDrop::get))));
  }

  @Test
  void keepsNoReadLog() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    TxLongArray array = new TxLongArray(200_000);

    long bytes =
        Footprint.bytesAllocatedBy(
            () -> Stm.snapshot(() -> IntStream.range(0, 200_000).mapToLong(array::get).sum()));

    assertThat(bytes).as("under a byte for each read").isLessThan(200_000);
  }

  /** Alone, and inside a transaction. */
  private static void assertRefused(Task body) {
    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.snapshot(body::run))
        .withMessageContaining("snapshot");
    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.atomic(() -> Stm.snapshot(body::run)))
        .withMessageContaining("snapshot");
  }

  private void incrementBoth() {
    Stm.atomic(
        () -> {
          left.add(1);
          right.add(1);
        });
  }
}
