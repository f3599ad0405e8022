package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.txsync.stm.engine.VersionClock;
import io.txsync.testing.Load;
import io.txsync.testing.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Transactions on either side of 17 partitions, where the default engine turns from checking each
 * partition to a clock.
 */
final class LargeTransactionTest {
  private static final int LARGE = 40;

  private final List<TxInt> cells = Stream.generate(() -> new TxInt(0)).limit(LARGE).toList();
  private final TxInt result = new TxInt(0);
  private final AtomicInteger attempts = new AtomicInteger();

  /** Guards {@link #plain} while it is true. */
  private final TxRef<Boolean> shared = new TxRef<>(true);

  private int plain;

  static IntStream sizes() {
    return IntStream.of(1, 2, 15, 16, 17, 18, LARGE - 1);
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void noAttemptSeesHalfACommitWhereverItFalls(int readBefore) {
    for (int early : List.of(0, readBefore - 1)) {
      for (int late : List.of(readBefore, LARGE - 1)) {
        Runnable interfere = Others.once(() -> transfer(early, late));
        List<Integer> totals = new ArrayList<>();

        Stm.atomic(
            () -> {
              int total = sum(0, readBefore);
              interfere.run();
              totals.add(total + sum(readBefore, LARGE));
            });

        assertThat(totals).containsOnly(0);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void writerDoesNotCommitOnAnyOutdatedRead(int size) {
    for (TxInt changed : cells.subList(0, size)) {
      Runnable interfere = Others.once(() -> changed.add(1));

      Stm.atomic(
          () -> {
            result.set(sum(0, size));
            interfere.run();
          });

      assertThat(result.get()).isEqualTo(sum(0, size));
    }
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void updateOfAWordThatItAlsoWritesIsNotLost(int size) {
    Runnable interfere = Others.once(() -> cells.get(0).add(100));

    Stm.atomic(
        () -> {
          cells.subList(0, size).forEach(cell -> cell.set(cell.get() + 1));
          interfere.run();
        });

    assertThat(sum(0, size)).isEqualTo(100 + size);
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void valueThatChangesAndChangesBackIsNoConflict(int size) {
    Runnable thereAndBack =
        () -> {
          transfer(0, LARGE - 1);
          transfer(LARGE - 1, 0);
        };
    Runnable beforeARead = Others.once(thereAndBack);
    Runnable beforeTheCommit = Others.once(thereAndBack);

    Stm.atomic(
        () -> {
          attempts.incrementAndGet();
          int total = sum(0, size);
          beforeARead.run();
          cells.get(0).set(total + cells.get(LARGE - 1).get() + 7);
          beforeTheCommit.run();
        });

    assertThat(cells.get(0).get()).isEqualTo(7);
    Trait.VALIDATES_BY_VALUE.assertCount(attempts.get(), 1);
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void valuesThatWereNeverInMemoryTogetherAreNotSeenThoughOneChangesBack(int size) {
    Runnable there = Others.once(() -> transfer(0, LARGE - 1));
    Runnable back = Others.once(() -> transfer(LARGE - 1, 0));
    List<Integer> totals = new ArrayList<>();

    Stm.atomic(
        () -> {
          int total = sum(0, size);
          there.run();
          total += cells.get(LARGE - 1).get();
          back.run();
          totals.add(total);
        });

    assertThat(totals).containsOnly(0);
  }

  @Test
  void scanSeesEveryEarlierCommitThoughEachIsNewerThanTheLast() {
    for (int i = 0; i < LARGE; i++) {
      for (int times = 0; times < 10 * i; times++) {
        cells.get(i).add(1);
      }
    }

    int total =
        Stm.atomic(
            () -> {
              attempts.incrementAndGet();
              return sum(0, LARGE);
            });

    assertThat(total).isEqualTo(sum(0, LARGE));
    Trait.STARTS_UP_TO_DATE.assertCount(attempts.get(), 1);
  }

  @Test
  void onlyTheSeventeenthPartitionRaisesTheClock() {
    Trait.HAS_PARTITIONS.assume();
    cells.forEach(cell -> cell.set(1));
    long before = VersionClock.read();

    Stm.atomic(() -> result.set(sum(0, 16) + sum(0, 16)));
    assertThat(VersionClock.read()).isEqualTo(before);

    Stm.atomic(() -> result.set(sum(0, 17)));
    assertThat(VersionClock.read()).isGreaterThan(before);
  }

  @Test
  void commitsThatLockInOppositeOrdersBothFinish() {
    int rounds = Load.of(2_000);

    Others.runTogether(
        2,
        id -> {
          for (int round = 0; round < rounds; round++) {
            Stm.atomic(
                () -> {
                  for (int i = 0; i < LARGE; i++) {
                    cells.get(id == 0 ? i : LARGE - 1 - i).add(1);
                  }
                });
          }
        });

    assertThat(cells).extracting(TxInt::get).containsOnly(2 * rounds);
  }

  @Test
  void readerThatWaitsForAChangeToWhatItHasReadFinishes() {
    Trait.HAS_PARTITIONS.assume();
    Stm.atomic(
        () -> {
          assertThat(attempts.incrementAndGet()).as("attempts").isLessThan(10);
          sum(0, LARGE);
          Others.run(() -> cells.get(0).add(1));
        });
  }

  @Test
  void noResultComesOfPrivatizedData() {
    assertThat(readAfterPrivatization(() -> plain)).isZero();
  }

  @Test
  void noExceptionComesOfPrivatizedData() {
    assertThat(readAfterPrivatization(() -> 1 / (1 - plain))).isZero();
  }

  @Test
  void noWriteComesOfPrivatizedData() {
    readAfterPrivatization(() -> result.updateAndGet(old -> plain));

    assertThat(result.get()).isZero();
  }

  @Test
  void noIrrevocableBlockRunsOnPrivatizedData() {
    AtomicInteger runs = new AtomicInteger();

    readAfterPrivatization(() -> Stm.irrevocable(runs::incrementAndGet));

    assertThat(runs).hasValue(0);
  }

  @Test
  void loopThatPrivatizedDataMakesEndlessIsStopped() {
    AtomicInteger rounds = new AtomicInteger();

    readAfterPrivatization(
        () -> {
          while (plain != 0 && rounds.incrementAndGet() < 100_000) {
            cells.get(0).get();
          }
          return 0;
        });

    assertThat(rounds).hasValueLessThanOrEqualTo(4 * (LARGE + 1));
  }

  /** Returns 0, unless something leaves the attempt in which {@code use} sees private data. */
  private int readAfterPrivatization(IntSupplier use) {
    assumeTrue(StmEngine.current().isPrivatizationSafe());
    Runnable privatize =
        Others.once(
            () -> {
              shared.set(false);
              plain = 1;
            });
    return Stm.atomic(
        () -> {
          if (!shared.get()) {
            return 0;
          }
          sum(0, LARGE - 1);
          privatize.run();
          cells.get(LARGE - 1).get(); // where a small transaction would stop
          return use.getAsInt();
        });
  }

  private int sum(int from, int to) {
    return cells.subList(from, to).stream().mapToInt(TxInt::get).sum();
  }

  private void transfer(int from, int to) {
    Stm.atomic(
        () -> {
          cells.get(from).add(-1);
          cells.get(to).add(1);
        });
  }
}
