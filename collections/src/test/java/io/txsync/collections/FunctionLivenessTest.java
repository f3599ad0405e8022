package io.txsync.collections;

import static io.txsync.collections.FunctionSubject.KEY;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.AahtmMutex;
import io.txsync.locks.TicketLock;
import io.txsync.stm.Stm;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;

/** Whoever waits for a reserved key gets it in the end, and no update is lost on the way. */
class FunctionLivenessTest {
  private static final String PATIENCE = "txsync.reservation.patienceMillis";

  @AfterEach
  void restorePatience() {
    System.clearProperty(PATIENCE);
  }

  @FunctionSubject.OnTxMaps
  void functionsThatWriteEachOthersKeysDoNotDeadlock(FunctionSubject subject) throws Exception {
    for (int size = 2; size <= 3; size++) {
      Map<Long, Integer> map = subject.empty();
      runInRing(size, map, next -> map.merge((long) next, 10, Integer::sum));
      assertThat(map.values()).hasSize(size).containsOnly(11);
    }
  }

  @FunctionSubject.OnTxMaps
  void functionsThatReplaceAllValuesDoNotDeadlock(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    LongStream.range(0, 600).forEach(key -> map.put(key, 0));
    runInRing(2, map, next -> map.replaceAll((key, value) -> value + 10));
    assertThat(map)
        .containsEntry(0L, 11)
        .containsEntry(1L, 11)
        .containsEntry(599L, 20)
        .hasSize(600);
  }

  @FunctionSubject.OnTxMaps
  void writerThatHoldsAMonitorWhichTheFunctionWantsGoesFirst(FunctionSubject subject)
      throws Exception {
    Object monitor = new Object();
    assertHolderGoesFirst(
        subject,
        action -> {
          synchronized (monitor) {
            action.run();
          }
        });
  }

  @FunctionSubject.OnTxMaps
  void writerThatHoldsAJdkLockWhichTheFunctionWantsGoesFirst(FunctionSubject subject)
      throws Exception {
    assertHolderGoesFirst(subject, under(new ReentrantLock()));
    assertHolderGoesFirst(subject, under(new ReentrantReadWriteLock().writeLock()));
  }

  @FunctionSubject.OnTxMaps
  void writerThatHoldsATxSyncLockWhichTheFunctionWantsGoesFirst(FunctionSubject subject)
      throws Exception {
    assertHolderGoesFirst(subject, under(new AahtmMutex()));
    assertHolderGoesFirst(subject, under(new TicketLock()));
  }

  /** Nothing tells who will open a gate, so only the patience can end this wait. */
  @FunctionSubject.OnTxMaps
  void writerTakesTheKeyOverOnceItsPatienceIsSpent(FunctionSubject subject) throws Exception {
    System.setProperty(PATIENCE, "50");
    Map<Long, Integer> map = subject.withKey(10);
    PausedFunction function = PausedFunction.start(map);
    long start = System.nanoTime();
    assertThat(Fixtures.start(() -> map.put(KEY, 20))).succeedsWithin(10, SECONDS);
    assertThat(System.nanoTime() - start).isGreaterThan(MILLISECONDS.toNanos(50));
    assertThat(function.finish()).isEqualTo(21);
    assertThat(function.runs()).isEqualTo(2);
    assertThat(map).containsEntry(KEY, 21);
  }

  @FunctionSubject.OnAllMaps
  void waiterKeepsWaitingAndKeepsItsInterrupt(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.withKey(10);
    PausedFunction function = PausedFunction.start(map);
    Worker<Boolean> writer =
        Worker.call(
            () -> {
              Thread.currentThread().interrupt();
              map.put(KEY, 20);
              return Thread.interrupted();
            });
    Eventually.until("it stops", () -> writer.thread().getState() != Thread.State.RUNNABLE);
    assertThat(function.finish()).isEqualTo(11);
    assertThat(writer.join()).isTrue();
    assertThat(map).containsEntry(KEY, 20);
  }

  /** Each attempt lasts for several merges, so it can commit only if they are held off. */
  @FunctionSubject.OnTxMaps
  void streamOfMergesDoesNotStarveATransaction(FunctionSubject subject) {
    Map<Long, Integer> map = subject.withKey(0);
    AtomicInteger merges = new AtomicInteger();
    Runnable merge =
        () -> {
          map.merge(
              KEY,
              1,
              (value, one) -> {
                LockSupport.parkNanos(50_000);
                return value + one;
              });
          merges.incrementAndGet();
        };
    Runnable transaction =
        () ->
            Stm.atomic(
                () -> {
                  int value = map.get(KEY);
                  LockSupport.parkNanos(MILLISECONDS.toNanos(2));
                  map.put(KEY, value + 1_000_000);
                });
    Fixtures.whileRepeating(
        merge,
        () ->
            Fixtures.whileRepeating(
                merge,
                () -> {
                  for (int i = 0; i < 3; i++) {
                    assertThat(Fixtures.start(transaction)).succeedsWithin(10, SECONDS);
                  }
                }));
    assertThat(map).containsEntry(KEY, 3_000_000 + merges.get());
  }

  /** Each thread reserves its own key, and once all have, acts on the next one's. */
  private static void runInRing(int size, Map<Long, Integer> map, IntConsumer onNext)
      throws Exception {
    ruleOutPatience();
    Gate gate = new Gate();
    Crowd ring =
        Crowd.start(
            size,
            id ->
                map.compute(
                    (long) id,
                    (key, value) -> {
                      gate.pass();
                      onNext.accept((id + 1) % size);
                      return value == null ? 1 : value + 1;
                    }));
    gate.awaitArrivals(size);
    gate.open();
    ring.join();
  }

  private static void assertHolderGoesFirst(FunctionSubject subject, Consumer<Runnable> locked)
      throws Exception {
    ruleOutPatience();
    Map<Long, Integer> map = subject.withKey(10);
    Gate holding = new Gate();
    Worker<Void> holder =
        Worker.run(
            () ->
                locked.accept(
                    () -> {
                      holding.pass();
                      map.merge(KEY, 100, Integer::sum);
                    }));
    holding.awaitArrivals(1);
    Worker<Integer> caller =
        Worker.call(
            () ->
                map.compute(
                    KEY,
                    (key, value) -> {
                      holding.open();
                      locked.accept(() -> {});
                      return 2 * value;
                    }));
    holder.join();
    assertThat(caller.join()).isEqualTo(220);
    assertThat(map).containsEntry(KEY, 220);
  }

  /** So that only finding the cycle can end a wait. */
  private static void ruleOutPatience() {
    System.setProperty(PATIENCE, "3600000");
  }

  private static Consumer<Runnable> under(Lock lock) {
    return action -> {
      lock.lock();
      try {
        action.run();
      } finally {
        lock.unlock();
      }
    };
  }
}
