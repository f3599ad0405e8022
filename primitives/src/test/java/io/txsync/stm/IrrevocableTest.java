package io.txsync.stm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.locks.TicketLock;
import io.txsync.testing.Crowd;
import io.txsync.testing.Gate;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocks that run exactly once, and the writers that they keep waiting. */
final class IrrevocableTest {
  private static final String PATIENCE = "txsync.irrevocable.patienceMillis";

  private final TxInt cell = new TxInt(0);
  private final AtomicInteger runs = new AtomicInteger();

  @AfterEach
  void restorePatience() {
    System.clearProperty(PATIENCE);
  }

  @Test
  void bodyRunsExactlyOnceUnderContention() throws Exception {
    Crowd.start(
            4,
            id -> {
              for (int i = 0; i < 5_000; i++) {
                switch (id) {
                  case 0 -> cell.add(1);
                  case 1 -> cell.updateAndGet(value -> value + 1);
                  case 2 -> Stm.irrevocable(this::countAndIncrement);
                  default ->
                      Stm.atomic(
                          () -> {
                            cell.get();
                            Stm.irrevocable(this::countAndIncrement);
                          });
                }
              }
            })
        .join();
    assertThat(runs).hasValue(10_000);
    assertThat(cell.get()).isEqualTo(20_000);
  }

  @Test
  void enclosingTransactionWithAStaleReadIsRerunBeforeTheBodyStarts() {
    Runnable interfere = Others.once(() -> cell.set(5));
    List<Integer> printed = new ArrayList<>();
    Stm.atomic(
        () -> {
          int seen = cell.get();
          interfere.run();
          Stm.irrevocable(() -> Stm.irrevocable(() -> printed.add(seen)));
        });
    assertThat(printed).containsExactly(5);
  }

  @Test
  void writersWaitForTheOutermostBlockWhileReadersGoOn() throws Exception {
    Gate gate = new Gate();
    TxInt other = new TxInt(0);
    Worker<Void> sole =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      Stm.irrevocable(this::countAndIncrement);
                      gate.pass();
                    }));
    gate.awaitArrivals(1);
    List<Worker<Void>> writers =
        Stream.<Task>of(
                () -> other.set(0),
                () -> other.compareAndSet(0, 0),
                () -> cell.add(1),
                () -> cell.updateAndGet(value -> value + 1),
                () -> Stm.irrevocable(() -> cell.add(1)))
            .map(Worker::run)
            .toList();
    try {
      for (Worker<Void> writer : writers) {
        writer.awaitParked();
      }
      assertThat(cell.get()).isZero();
      assertThat(Stm.atomic(() -> cell.get() + other.get())).isZero();
    } finally {
      gate.open();
    }
    sole.join();
    for (Worker<Void> writer : writers) {
      writer.join();
    }
    assertThat(cell.get()).isEqualTo(4);
    assertThat(runs).hasValue(1);
  }

  @Test
  void exceptionRollsBackAndLetsWritersBackIn() {
    Rollback.after(() -> Stm.irrevocable(this::countAndIncrement));
    Others.run(() -> cell.add(10));
    assertThat(cell.get()).isEqualTo(10);
  }

  @Test
  void scoutEndsBeforeTheBody() {
    Scouting.run(() -> Stm.irrevocable(runs::incrementAndGet));
    assertThat(runs).hasValue(0);
  }

  @Test
  void writerGetsInBetweenBackToBackBlocks() {
    TxInt written = new TxInt(0);
    Others.repeatDuring(
        () ->
            Stm.irrevocable(
                () -> {
                  countAndIncrement();
                  LockSupport.parkNanos(MILLISECONDS.toNanos(2));
                }),
        () -> {
          for (int i = 0; i < 10; i++) {
            int before = runs.get();
            while (runs.get() == before) {
              LockSupport.parkNanos(100_000);
            }
            AtomicInteger attempts = new AtomicInteger();
            Stm.atomic(
                () -> {
                  assertThat(attempts.incrementAndGet()).as("attempts").isLessThan(50);
                  LockSupport.parkNanos(MILLISECONDS.toNanos(1)); // too slow to slip in by luck
                  written.add(1);
                });
          }
        });
    assertThat(written.get()).isEqualTo(10);
  }

  @Test
  void writerThatHoldsAMonitorWhichTheBodyWantsGetsAnException() throws Exception {
    Object monitor = new Object();
    Consumer<Runnable> synchronizedOnIt =
        section -> {
          synchronized (monitor) {
            section.run();
          }
        };
    assertDeadlockIsReported(synchronizedOnIt, () -> synchronizedOnIt.accept(() -> {}));
  }

  @ParameterizedTest(name = "of this library: {0}")
  @ValueSource(booleans = {false, true})
  void writerThatHoldsALockWhichTheBodyWantsGetsAnException(boolean ours) throws Exception {
    Lock lock = ours ? new TicketLock() : new ReentrantLock();
    Consumer<Runnable> holdingIt =
        section -> {
          lock.lock();
          try {
            section.run();
          } finally {
            lock.unlock();
          }
        };
    assertDeadlockIsReported(holdingIt, () -> holdingIt.accept(() -> {}));
  }

  @Test
  void writerWhoseResultTheBodyAwaitsGetsAnException() throws Exception {
    CompletableFuture<Boolean> result = new CompletableFuture<>();
    assertDeadlockIsReported(
        section -> {
          section.run();
          result.complete(true);
        },
        result::join);
  }

  @Test
  void bodyThatIsMerelySlowIsNotTakenForDeadlocked() throws Exception {
    System.setProperty(PATIENCE, "20");
    Worker<Void> writer =
        Stm.irrevocable(
            () -> {
              Worker<Void> shutOut = Worker.run(() -> cell.set(1));
              shutOut.awaitParked();
              Thread.sleep(150);
              return shutOut;
            });
    writer.join();
    assertThat(cell.get()).isOne();
  }

  /** Writes inside {@code around}, whose end an irrevocable body awaits with {@code block}. */
  private void assertDeadlockIsReported(Consumer<Runnable> around, Runnable block)
      throws Exception {
    System.setProperty(PATIENCE, "50");
    Gate gate = new Gate();
    AtomicReference<Throwable> thrown = new AtomicReference<>();
    Worker<Void> writer =
        Worker.run(
            () ->
                around.accept(
                    () -> {
                      gate.pass();
                      thrown.set(catchThrowable(() -> cell.set(10)));
                    }));
    gate.awaitArrivals(1);
    Worker<Void> sole =
        Worker.run(
            () ->
                Stm.irrevocable(
                    () -> {
                      gate.open();
                      block.run();
                      countAndIncrement();
                    }));
    writer.join();
    sole.join();
    assertThat(thrown.get())
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll("irrevocable", sole.thread().getName(), PATIENCE);
    assertThat(thrown.get().getCause().getStackTrace())
        .anyMatch(frame -> frame.getMethodName().equals("irrevocable"));
    assertThat(cell.get()).isOne();
  }

  private void countAndIncrement() {
    runs.incrementAndGet();
    cell.set(cell.get() + 1);
  }
}
