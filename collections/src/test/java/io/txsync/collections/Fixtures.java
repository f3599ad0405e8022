package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Maps and interleavings that several tests need. */
final class Fixtures {
  private Fixtures() {}

  /** Starts with two slots and moves one at a time, so a few keys reach every stage of a resize. */
  static <K, V> TxHashMap<K, V> slowlyResizingMap() {
    return new TxHashMap<>(new HashStore<K, V>(2, 1));
  }

  /** Maps each number below {@code size} to itself. */
  static TxHashMap<Integer, Integer> numbers(int size) {
    TxHashMap<Integer, Integer> map = new TxHashMap<>();
    for (int i = 0; i < size; i++) {
      map.put(i, i);
    }
    return map;
  }

  static void rollBack(Runnable body) {
    assertThatThrownBy(
            () ->
                Stm.atomic(
                    () -> {
                      body.run();
                      throw new CancellationException();
                    }))
        .isInstanceOf(CancellationException.class);
  }

  /** Returns an action that, the first time, makes the transaction that runs it start again. */
  static Runnable oneConflict() {
    TxInt cell = new TxInt(0);
    AtomicInteger calls = new AtomicInteger();
    return () -> {
      cell.get();
      if (calls.getAndIncrement() == 0) {
        start(() -> cell.set(1)).join();
        cell.get();
      }
    };
  }

  static CompletableFuture<Void> start(Runnable task) {
    return CompletableFuture.runAsync(
        task,
        runnable -> {
          Thread thread = new Thread(runnable);
          thread.setDaemon(true);
          thread.start();
        });
  }

  static void inParallel(int threads, IntConsumer task) {
    List<CompletableFuture<Void>> tasks = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int id = i;
      tasks.add(start(() -> task.accept(id)));
    }
    tasks.forEach(CompletableFuture::join);
  }

  /** Runs {@code foreground} while another thread repeats {@code step}, which has run by then. */
  static void whileRepeating(Runnable step, Runnable foreground) {
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> running = new CompletableFuture<>();
    CompletableFuture<Void> background =
        start(
            () -> {
              while (!done.get()) {
                step.run();
                running.complete(null);
              }
            });
    try {
      CompletableFuture.anyOf(running, background).join();
      foreground.run();
    } finally {
      done.set(true);
      background.join();
    }
  }
}
