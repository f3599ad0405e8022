package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.stm.Stm;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Load;
import io.txsync.testing.Worker;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A get loads only its slot if its thread is idle and no logged commit is under way. */
@DefaultEngineOnly
final class TxHashMapBareGetTest {
  /** Each of these keys is in a stripe of its own. */
  private static final int FIRST = 0;

  private static final int LAST = 500;
  private static final int UNLOGGED = 999;

  /** Enough writes of one stripe for one of them to try to restore the read bias. */
  private static final int RESTORING_WRITES = 600;

  private final Map<Integer, Integer> map = new TxHashMap<>(2_000);

  /** Where a get has to go through a transaction. Each checks that on a map of 0 to 0. */
  enum Context {
    TRANSACTION {
      @Override
      void check(Map<Integer, Integer> map, Runnable meanwhile) {
        Fixtures.rollBack(() -> assertThat(putAndGet(map, meanwhile)).isOne());
        assertThat(map.get(0)).isZero();
        assertThat(Stm.atomic(() -> putAndGet(map, meanwhile))).isOne();
      }
    },
    FUNCTION {
      @Override
      void check(Map<Integer, Integer> map, Runnable meanwhile) {
        AtomicInteger runs = new AtomicInteger();
        Integer result =
            new TxHashMap<Integer, Integer>()
                .computeIfAbsent(
                    0,
                    key -> {
                      meanwhile.run();
                      Integer seen = map.get(0); // its first access, which starts the transaction
                      if (runs.incrementAndGet() == 1) {
                        Fixtures.start(() -> map.put(0, 1)).join();
                      }
                      return seen;
                    });
        assertThat(result).isOne();
      }
    },
    SNAPSHOT {
      @Override
      void check(Map<Integer, Integer> map, Runnable meanwhile) {
        Stm.snapshot(
            () -> {
              Fixtures.start(() -> map.put(0, 1)).join();
              meanwhile.run();
              assertThat(map.get(0)).isZero();
            });
      }
    };

    abstract void check(Map<Integer, Integer> map, Runnable meanwhile);

    private static Integer putAndGet(Map<Integer, Integer> map, Runnable meanwhile) {
      map.put(0, 1);
      meanwhile.run();
      return map.get(0);
    }
  }

  /** The commit takes effect before its stores, so a get may not load a slot that it has locked. */
  @Test
  void getWaitsForALoggedCommitThoughOtherWritersTryToRestoreTheBias() throws Exception {
    for (int round = 1; round <= 3; round++) {
      int value = round;
      restoreBias(map);
      Gate gate = new Gate();
      Worker<Void> writer =
          Worker.run(
              () ->
                  Stm.atomic(
                      () -> {
                        Internals.whileCommitHoldsItsLocks(gate::pass);
                        putBoth(value);
                      }));
      Worker<List<Integer>> reader;
      try {
        gate.awaitArrivals(1);
        if (round > 1) {
          restoreBias(map);
        }
        reader = Worker.call(() -> Arrays.asList(map.get(FIRST), map.get(LAST)));
        Thread thread = reader.thread();
        Eventually.until("the reader stops", () -> thread.getState() != Thread.State.RUNNABLE);
      } finally {
        gate.open();
      }
      writer.join();
      assertThat(reader.join()).containsExactly(value, value);
    }
  }

  @Test
  @Tag("slow")
  void getsNeverGoBackInTimeWhileTheBiasIsRevokedAndRestored() {
    putBoth(0);
    AtomicInteger commits = new AtomicInteger();
    Fixtures.whileRepeating(
        () -> {
          restoreBias(map);
          int value = commits.incrementAndGet();
          Stm.atomic(
              () -> {
                map.put(FIRST, value);
                IntStream.range(1, 100).forEach(key -> map.put(key, value)); // parts the two stores
                map.put(LAST, value);
              });
        },
        () -> {
          int latest = 0;
          for (int i = 0, end = Load.of(5_000); latest < end; i ^= 1) {
            int seen = map.get(i == 0 ? FIRST : LAST);
            assertTrue(seen >= latest, "a get went back in time");
            latest = seen;
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void getThatFollowsBareGetsSeesItsTransactionsView(Context context) {
    checkAfterBareGets(context, () -> {});
  }

  /** The descriptors' table has 1,024 slots, and either thread may be the one that has its slot. */
  @ParameterizedTest
  @EnumSource
  void bareGetsOfAThreadWithACollidingIdDoNotTakeAnotherOutOfItsTransaction(Context context) {
    Map<Integer, Integer> other = Fixtures.numbers(1);
    Runnable bareGets = () -> assertThat(List.of(other.get(0), other.get(0))).containsOnly(0);
    Runnable check = () -> checkAfterBareGets(context, () -> runWithCollidingId(bareGets));

    check.run();
    bareGets.run();
    runWithCollidingId(check);
  }

  private static void checkAfterBareGets(Context context, Runnable meanwhile) {
    Object descriptor = Internals.descriptorOfThisThread();
    Map<Integer, Integer> map = Fixtures.numbers(1);
    assertThat(List.of(map.get(0), map.get(0))).containsOnly(0);
    try {
      context.check(map, meanwhile);
    } finally {
      Reference.reachabilityFence(descriptor);
    }
    assertThat(map.get(0)).isOne();
  }

  private static void runWithCollidingId(Runnable task) {
    long id = Thread.currentThread().getId();
    CompletableFuture.runAsync(
            task,
            runnable -> {
              Thread thread;
              do {
                thread = new Thread(runnable);
              } while ((thread.getId() - id) % 1024 != 0);
              thread.setDaemon(true);
              thread.start();
            })
        .join();
  }

  private static void restoreBias(Map<Integer, Integer> map) {
    IntStream.range(0, RESTORING_WRITES).forEach(i -> map.put(UNLOGGED, i));
  }

  private void putBoth(int value) {
    map.put(FIRST, value);
    map.put(LAST, value);
  }
}
