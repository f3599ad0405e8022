package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Load;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whom a starving transaction holds up, and for how long. */
@SuppressWarnings("try") // the starving transaction only has to be there
final class StarvationTest {
  private final TxInt contested = new TxInt(0);
  private final TxInt unrelated = new TxInt(0);

  @Test
  void writerOfWhatItLostOverWaitsUntilItCommits() throws Exception {
    Worker<Void> writer;
    try (Starving starving = Starving.withEndlessLease(contested::get, () -> contested.add(1))) {
      writer = Worker.run(() -> contested.set(-1));
      Worker.awaitIdle(List.of(writer));
      assertThat(contested.get()).isPositive();
    }

    writer.join();
    assertThat(contested.get()).isEqualTo(-1);
  }

  @Test
  void writersOfAnythingElseGoOnEvenIfItHasReadThat() throws Exception {
    Trait.HAS_PARTITIONS.assume();
    TxIntArray array = new TxIntArray(64);
    Runnable read =
        () -> {
          array.get(0);
          contested.get();
        };

    try (Starving starving = Starving.withEndlessLease(read, () -> contested.add(1))) {
      Worker.run(
              () -> {
                unrelated.set(1);
                Stm.atomic(() -> unrelated.add(contested.get()));
                array.set(1, 1);
              })
          .join();
    }
  }

  @Test
  void writersOfAnotherStripeOfTheArrayGoOn() throws Exception {
    Trait.HAS_PARTITIONS.assume();
    TxIntArray array = new TxIntArray(64);

    try (Starving starving = Starving.withEndlessLease(() -> array.get(0), () -> array.add(0, 1))) {
      Worker.run(() -> array.set(63, 1)).join();
    }
  }

  @Test
  void readersAndSnapshotsOfWhatItLostOverGoOn() throws Exception {
    try (Starving starving = Starving.withEndlessLease(contested::get, () -> contested.add(1))) {
      Worker.run(
              () ->
                  assertThat(contested.get())
                      .isEqualTo(Stm.atomic(contested::get))
                      .isEqualTo(Stm.snapshot(contested::get)))
          .join();
    }
  }

  @Test
  void priorityRunsOutWhileItsHolderIsBlocked() throws Exception {
    try (Starving starving = Starving.withOrdinaryLease(contested::get, () -> contested.add(1))) {
      Worker.run(() -> contested.set(-1)).join();

      assertThat(contested.get()).isEqualTo(-1);
    }
  }

  @Test
  void priorityEndsWithAnException() throws Exception {
    ArithmeticException failure = new ArithmeticException();
    Runnable fail =
        () -> {
          Internals.prolongPriority();
          throw failure;
        };

    assertThatThrownBy(() -> Starving.starve(contested::get, () -> contested.add(1), fail))
        .isSameAs(failure);

    Worker.run(() -> contested.set(-1)).join();
    Trait.HAS_PARTITIONS.assume();
    assertThat(Internals.isOnFastPath(contested)).isTrue();
  }

  @Test
  void priorityEndsWhenItsHolderGoesToSleep() throws Exception {
    Worker<Void> sleeper =
        Worker.run(
            () ->
                Starving.starve(
                    contested::get,
                    () -> contested.add(1),
                    () -> {
                      Internals.prolongPriority();
                      Waiter.retryUnless(unrelated.get() > 0);
                    }));
    Waiter.awaitAsleep(sleeper);

    Worker.run(() -> Stm.atomic(() -> unrelated.set(contested.updateAndGet(old -> 1)))).join();

    sleeper.join();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void scanOfManyLooseCellsFinishesAmongWritersOfThemAll(boolean writes) {
    List<TxLong> cells = Stream.generate(() -> new TxLong(0)).limit(Load.of(50_000)).toList();
    Supplier<TxLong> any = () -> cells.get(ThreadLocalRandom.current().nextInt(cells.size()));
    AtomicInteger attempts = new AtomicInteger();
    AtomicInteger transfers = new AtomicInteger();

    Others.repeatDuring(
        () -> {
          Stm.atomic(
              () -> {
                any.get().add(-1);
                any.get().add(1);
              });
          transfers.incrementAndGet();
        },
        () ->
            Stm.atomic(
                () -> {
                  assertThat(attempts.incrementAndGet()).as("attempts").isLessThan(200);
                  assertThat(cells.stream().mapToLong(TxLong::get).sum()).isZero();
                  awaitTransfersOrAStandstill(transfers);
                  if (writes) {
                    unrelated.set(1);
                  }
                }));

    Trait.HAS_PARTITIONS.assume();
    assertThat(cells).allMatch(Internals::isOnFastPath);
  }

  @Test
  void scanThatLosesInANewPlaceEachTimeSoonCoversAllThatItReads() {
    Trait.HAS_PARTITIONS.assume();
    List<TxLong> cells = Stream.generate(() -> new TxLong(0)).limit(200).toList();
    AtomicInteger attempts = new AtomicInteger();

    Stm.atomic(
        () -> {
          assertThat(attempts.incrementAndGet()).as("attempts").isLessThan(50);
          unrelated.set((int) cells.stream().mapToLong(TxLong::get).sum());
          cells.stream()
              .filter(Internals::isOnFastPath)
              .findAny()
              .ifPresent(uncovered -> Others.run(() -> uncovered.add(1)));
        });

    assertThat(unrelated.get()).isPositive().isEqualTo(attempts.get() - 1);
  }

  /** Gives the writers a turn, so that the scan cannot win merely by keeping its core. */
  private static void awaitTransfersOrAStandstill(AtomicInteger transfers) {
    int before = transfers.get();
    for (int i = 0; i < 20 && transfers.get() - before < 10; i++) {
      LockSupport.parkNanos(100_000);
    }
  }
}
