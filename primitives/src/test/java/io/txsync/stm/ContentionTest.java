package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Load;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Invariants and progress among threads that run freely. */
final class ContentionTest {
  private final TxLong counter = new TxLong(0);

  @Test
  void incrementsOfEveryStyleAddUp() {
    Others.runTogether(
        8,
        id -> {
          for (int i = 0; i < Load.of(50_000); i++) {
            if (id % 2 == 0) {
              increment();
            } else {
              incrementByCompareAndSet();
            }
          }
        });
    assertThat(counter.get()).isEqualTo(8L * Load.of(50_000));
  }

  @Test
  void noAttemptOfAnAuditSeesMoneyInFlight() {
    TxLongArray accounts = new TxLongArray(32);
    AtomicInteger wrongTotals = new AtomicInteger();
    Others.runTogether(
        4,
        id -> {
          Random random = new Random(id);
          for (int i = 0; i < Load.of(20_000); i++) {
            int from = random.nextInt(32);
            int to = random.nextInt(32);
            Stm.atomic(
                () -> {
                  accounts.set(from, accounts.get(from) - 1);
                  accounts.set(to, accounts.get(to) + 1);
                });
            Stm.atomic(
                () -> {
                  if (sum(accounts) != 0) {
                    wrongTotals.incrementAndGet();
                  }
                });
          }
        });
    assertThat(wrongTotals).hasValue(0);
  }

  @Test
  void longTransactionsFinishAmongConstantWriters() {
    TxLongArray table = new TxLongArray(200_000);
    TxInt finished = new TxInt(0);
    AtomicReference<Thread> writer = new AtomicReference<>();
    AtomicLong writes = new AtomicLong();
    Others.repeatDuring(
        () -> {
          writer.set(Thread.currentThread());
          increment();
          writes.incrementAndGet();
        },
        () ->
            Others.runTogether(
                3,
                id -> {
                  AtomicInteger attempts = new AtomicInteger();
                  Stm.atomic(
                      () -> {
                        if (attempts.incrementAndGet() > 1000) {
                          return; // starved
                        }
                        counter.set(counter.get() + sum(table));
                        // Otherwise a writer that has lost its core would let anything finish.
                        long seen = writes.get();
                        while (writes.get() <= seen + 1 && !isHeldOff(writer.get())) {
                          LockSupport.parkNanos(50_000);
                        }
                        finished.set(finished.get() + 1);
                      });
                }));
    assertThat(finished.get()).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"transaction", "set", "compareAndSet"})
  void slowTransactionOutlastsAWriterThatAlwaysGetsIn(String style) throws InterruptedException {
    AtomicLong fresh = new AtomicLong();
    TxInt done = new TxInt(0);
    Runnable write =
        switch (style) {
          case "set" -> () -> counter.set(fresh.incrementAndGet());
          case "compareAndSet" -> this::incrementByCompareAndSet;
          default -> this::increment;
        };
    AtomicInteger attempts = new AtomicInteger();
    List<Thread> writers = new ArrayList<>();
    Stm.atomic(
        () -> {
          if (attempts.incrementAndGet() > 1000) {
            return; // starved
          }
          counter.get();
          Thread writer = new Thread(write);
          writers.add(writer);
          writer.start();
          awaitUnlessHeldOff(writer);
          done.set(1);
        });
    for (Thread writer : writers) {
      writer.join();
    }
    assertThat(done.get()).isEqualTo(1);
  }

  @Test
  void claimantThatWaitsForAWriterDoesNotDeadlock() {
    AtomicInteger attempts = new AtomicInteger();
    TxInt committed = new TxInt(0);
    Stm.atomic(
        () -> {
          int attempt = attempts.incrementAndGet();
          counter.get();
          if (attempt < 30) {
            Others.run(
                () -> {
                  Thread.currentThread().interrupt();
                  increment();
                  assertThat(Thread.interrupted()).as("a held-off writer's interrupt").isTrue();
                });
          }
          committed.set(attempt);
        });
    assertThat(committed.get()).isEqualTo(30);
    assertThat(counter.get()).isEqualTo(29);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadsKeepTheirTransactionsAcrossCarriers() throws Exception {
    ExecutorService executor =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    TxLongArray slots = new TxLongArray(Load.of(10_000));
    List<Callable<Long>> tasks = new ArrayList<>();
    for (int i = 0; i < slots.length(); i++) {
      int slot = i;
      tasks.add(
          () ->
              Stm.atomic(
                  () -> {
                    slots.set(slot, 1);
                    Thread.sleep(1);
                    Rollback.after(() -> slots.set(slot, 5));
                    return counter.updateAndGet(count -> count + slots.get(slot));
                  }));
    }
    try {
      for (Future<Long> task : executor.invokeAll(tasks)) {
        assertThat(task.get()).isPositive();
      }
    } finally {
      executor.shutdownNow();
    }
    assertThat(counter.get()).isEqualTo(slots.length());
    assertThat(sum(slots)).isEqualTo(slots.length());
  }

  /** Waits until the writer has finished, or has been found parked five times, 1 ms apart. */
  private static void awaitUnlessHeldOff(Thread writer) throws InterruptedException {
    int timesParked = 0;
    while (writer.isAlive() && timesParked < 5) {
      writer.join(1);
      if (writer.getState() == Thread.State.TIMED_WAITING) {
        timesParked++;
      }
    }
  }

  private static boolean isHeldOff(Thread writer) {
    return writer != null && writer.getState() == Thread.State.TIMED_WAITING;
  }

  private void increment() {
    counter.updateAndGet(count -> count + 1);
  }

  private void incrementByCompareAndSet() {
    long seen;
    do {
      seen = counter.get();
    } while (!counter.compareAndSet(seen, seen + 1));
  }

  private static long sum(TxLongArray array) {
    long sum = 0;
    for (int i = 0; i < array.length(); i++) {
      sum += array.get(i);
    }
    return sum;
  }
}
