package io.txsync.collections;

import static io.txsync.collections.FunctionSubject.KEY;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxLong;
import io.txsync.testing.Initializer;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What the JDK runs on a function's thread for other code is no part of the call. */
class ForeignCodeInFunctionTest {
  /** Arranges for {@code work} to be run, and returns the step by which this thread runs it. */
  private interface Route {
    Runnable prepare(Runnable work) throws Exception;
  }

  @FunctionSubject.OnAllMaps
  void taskRunDuringAJoinIsNotPartOfTheCall(FunctionSubject subject) throws Exception {
    ForkJoinPool pool = new ForkJoinPool(1); // whose only thread has to run the task itself
    try {
      pool.submit(
              () -> {
                assertIsForeign(subject, work -> ForkJoinTask.adapt(work).fork()::join);
                return null;
              })
          .get();
    } finally {
      pool.shutdownNow();
    }
  }

  @FunctionSubject.OnAllMaps
  void dependentStageIsNotPartOfTheCall(FunctionSubject subject) throws Exception {
    assertIsForeign(
        subject,
        work -> {
          CompletableFuture<String> source = new CompletableFuture<>();
          CompletableFuture<Void> stage = source.thenRun(work);
          return () -> {
            source.complete("done");
            stage.join();
          };
        });
  }

  @FunctionSubject.OnAllMaps
  void futureTaskIsNotPartOfTheCall(FunctionSubject subject) throws Exception {
    assertIsForeign(subject, work -> new FutureTask<>(work, null));
  }

  @FunctionSubject.OnAllMaps
  void classInitializerIsNotPartOfTheCall(FunctionSubject subject) throws Exception {
    assertIsForeign(subject, Initializer::ofNewClass);
  }

  @FunctionSubject.OnAllMaps
  void classInitializerSurvivesAChangeToWhatItRead(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    Map<Long, Integer> settings = subject.withKey(1);
    List<Integer> seen = new ArrayList<>();
    Runnable useClass =
        Initializer.ofNewClass(
            () -> {
              seen.add(settings.get(KEY));
              Fixtures.start(() -> settings.put(KEY, 2)).join();
              seen.add(settings.get(KEY));
            });
    map.computeIfAbsent(
        KEY,
        key -> {
          useClass.run();
          return 1;
        });
    useClass.run();
    assertThat(seen).containsExactly(1, 2);
    assertThat(map).containsEntry(KEY, 1);
  }

  @FunctionSubject.OnTxMaps
  void foreignWritesToCellsThatTheFunctionHasReadTakeEffectOnce(FunctionSubject subject) {
    List<Consumer<TxLong>> writes =
        List.of(cell -> cell.set(1), cell -> cell.add(1), cell -> cell.compareAndSet(0, 1));
    for (Consumer<TxLong> write : writes) {
      TxLong cell = new TxLong(0);
      AtomicInteger runs = new AtomicInteger();
      Map<Long, Long> map = subject.empty();
      map.computeIfAbsent(
          KEY,
          key -> {
            runs.incrementAndGet();
            long before = cell.get();
            new FutureTask<>(() -> write.accept(cell), null).run();
            cell.set(cell.get() + 10);
            return before;
          });
      assertThat(map).containsEntry(KEY, 0L);
      assertThat(cell.get()).isEqualTo(11);
      assertThat(runs).hasValue(1);
    }
  }

  @FunctionSubject.OnTxMaps
  void anotherThreadsWriteDuringASuspensionIsStillAConflict(FunctionSubject subject) {
    TxLong unrelated = new TxLong(0);
    List<BiConsumer<TxLong, Runnable>> suspensions =
        List.of(
            (cell, rival) -> Stm.outside(rival::run),
            (cell, rival) -> inForeignBlock(rival, () -> unrelated.set(1)),
            (cell, rival) -> inForeignBlock(rival, () -> cell.set(cell.get())));
    for (BiConsumer<TxLong, Runnable> suspension : suspensions) {
      TxLong cell = new TxLong(0);
      CompletableFuture<Long> added = new CompletableFuture<>();
      Runnable rival =
          () -> {
            if (!added.isDone()) {
              added
                  .completeAsync(
                      () ->
                          Stm.atomic(
                              () -> {
                                cell.add(100);
                                return 100L;
                              }),
                      task -> new Thread(task).start())
                  .join();
            }
          };
      subject
          .<Long>empty()
          .computeIfAbsent(
              KEY,
              key -> {
                long before = cell.get();
                suspension.accept(cell, rival);
                cell.set(before + 1);
                return before;
              });
      assertThat(cell.get()).isEqualTo(101);
    }
  }

  @FunctionSubject.OnTxMaps
  void functionDoesNotUndoAForeignWriteThatItHasNotSeen(FunctionSubject subject) {
    TxLong cell = new TxLong(0);
    FutureTask<Void> once = new FutureTask<>(() -> cell.add(100), null);
    subject
        .<Long>empty()
        .computeIfAbsent(
            KEY,
            key -> {
              long before = cell.get();
              once.run();
              cell.set(before + 1);
              return before;
            });
    assertThat(cell.get()).isEqualTo(101);
  }

  private static void inForeignBlock(Runnable first, Runnable second) {
    CompletableFuture.completedFuture("done")
        .thenRun(
            () ->
                Stm.atomic(
                    () -> {
                      first.run();
                      second.run();
                    }))
        .join();
  }

  @FunctionSubject.OnAllMaps
  void foreignWriteToWhatTheFunctionHasReadDoesNotRerunIt(FunctionSubject subject) {
    List<Consumer<Runnable>> routes =
        List.of(
            work -> CompletableFuture.completedFuture("done").thenRun(work).join(),
            work -> new FutureTask<>(work, null).run(),
            work -> Stream.of(work).parallel().forEach(Runnable::run));
    for (Consumer<Runnable> route : routes) {
      Map<Long, Integer> map = subject.empty();
      Map<Long, Integer> other = subject.withKey(0);
      map.computeIfAbsent(
          KEY,
          key -> {
            int before = other.get(KEY);
            route.accept(() -> other.merge(KEY, 1, Integer::sum));
            return before;
          });
      assertThat(map).containsEntry(KEY, 0);
      assertThat(other).containsEntry(KEY, 1);
    }
  }

  @FunctionSubject.OnTxMaps
  void foreignCodeDoesNotSeeTheFunctionsPendingWrites(FunctionSubject subject) throws Exception {
    Map<Long, Integer> map = subject.empty();
    Map<Long, Integer> other = subject.withKey(1);
    for (long key = 0; key < 400; key++) { // past the reads that are sampled
      map.computeIfAbsent(
          key,
          unused -> {
            other.put(KEY, other.get(KEY) + 1);
            return 1;
          });
    }
    FutureTask<Integer> reader = new FutureTask<>(() -> other.get(KEY));
    map.compute(
        KEY,
        (key, value) -> {
          other.put(KEY, -1);
          reader.run();
          return value;
        });
    assertThat(reader.get()).isEqualTo(401);
    assertThat(other).containsEntry(KEY, -1);
  }

  @FunctionSubject.OnAllMaps
  void loaderCanWaitForATaskThatItHandsToAPoolFedByATxDeque(FunctionSubject subject) {
    ThreadPoolExecutor pool = new ThreadPoolExecutor(1, 1, 0, SECONDS, new TxDeque<>());
    pool.prestartAllCoreThreads(); // so that each task goes through the deque
    Map<Long, Integer> map = subject.empty();
    AtomicInteger tasks = new AtomicInteger();
    try {
      Fixtures.inParallel(
          2,
          id -> {
            for (long key = 0; key < 50; key++) {
              map.computeIfAbsent(
                  key,
                  unused ->
                      CompletableFuture.supplyAsync(tasks::incrementAndGet, pool)
                          .orTimeout(10, SECONDS)
                          .join());
              map.computeIfAbsent(100 + key, unused -> await(pool.submit(tasks::incrementAndGet)));
            }
          });
    } finally {
      pool.shutdownNow();
    }
    assertThat(tasks).hasValue(100);
    assertThat(map.values()).hasSize(100).doesNotHaveDuplicates();
  }

  private static int await(Future<Integer> future) {
    try {
      return future.get(10, SECONDS);
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  /** The work's writes of each kind are seen at once, and outlast the failure of the function. */
  private static void assertIsForeign(FunctionSubject subject, Route route) throws Exception {
    for (boolean nested : List.of(false, true)) {
      Map<Long, Integer> map = subject.empty();
      Map<Long, Integer> inner = subject.empty();
      Map<Long, Integer> other = subject.withKey(0);
      TxDeque<Integer> deque = new TxDeque<>();
      TxInt cell = new TxInt(0);
      AtomicReference<Thread> runner = new AtomicReference<>();
      Runnable step =
          route.prepare(
              () -> {
                runner.set(Thread.currentThread());
                other.put(1L, 1);
                other.merge(2L, 2, Integer::sum);
                other.putAll(Map.of(3L, 3));
                other.remove(KEY);
                deque.add(1);
                cell.add(1);
                Stm.atomic(() -> cell.set(cell.get() + 1));
              });
      Supplier<String> state = () -> new TreeMap<>(other) + " " + deque + " " + cell.get();
      AtomicReference<String> meanwhile = new AtomicReference<>();
      Function<Long, Integer> loader =
          key -> {
            step.run();
            Worker<String> observer = Worker.call(state::get);
            try {
              meanwhile.set(observer.join());
            } catch (InterruptedException e) {
              throw new AssertionError(e);
            }
            throw new CancellationException();
          };
      assertThatThrownBy(
              () ->
                  map.computeIfAbsent(
                      KEY, nested ? key -> inner.computeIfAbsent(key, loader) : loader))
          .isInstanceOf(CancellationException.class);
      assertThat(runner).hasValue(Thread.currentThread());
      assertThat(List.of(meanwhile.get(), state.get())).containsOnly("{1=1, 2=2, 3=3} [1] 2");
    }
  }
}
