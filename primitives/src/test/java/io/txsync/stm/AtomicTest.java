package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.runtime.Internals;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Atomic blocks on one thread. */
final class AtomicTest {
  private final TxInt first = new TxInt(0);
  private final TxInt second = new TxInt(0);

  @Test
  void naturalLambdasNeedNoCastAndNoCatch() {
    Stm.atomic(() -> first.set(1));
    Stm.atomic(() -> {});
    Stm.atomic(() -> first.compareAndSet(1, 2));
    Stm.atomic(this::increment);
    int byLambda = Stm.atomic(() -> first.get() + 1);
    int byReference = Stm.atomic(first::get);
    String nothing = Stm.atomic(() -> null);
    assertThat(byLambda).isEqualTo(4);
    assertThat(byReference).isEqualTo(3);
    assertThat(nothing).isNull();
  }

  @Test
  void checkedExceptionKeepsItsTypeAndIdentity() {
    IOException failure = new IOException();
    IOException caught = null;
    try {
      Stm.atomic(
          () -> {
            if (first.compareAndSet(0, 1)) {
              throw failure;
            }
          });
    } catch (IOException e) { // compiles only if the type was inferred
      caught = e;
    }
    assertThat(caught).isSameAs(failure);
    assertThat(first.get()).isZero();
  }

  @Test
  void errorRollsBackAndIsNotRetried() {
    Error failure = new OutOfMemoryError();
    AtomicInteger runs = new AtomicInteger();
    TxRunnable<RuntimeException> body =
        () -> {
          first.set(runs.incrementAndGet());
          throw failure;
        };
    assertThatThrownBy(() -> Stm.atomic(body)).isSameAs(failure);
    assertThat(runs).hasValue(1);
    assertThat(first.get()).isZero();
    assertThat(Stm.inTransaction()).isFalse();
  }

  @Test
  void failureUndoesItsOwnBlockAndNoOther() {
    Stm.atomic(
        () -> {
          first.set(1);
          Stm.atomic(this::increment);
          Rollback.after(
              () -> {
                first.set(10);
                second.set(10);
              });
          increment();
        });
    assertThat(first.get()).isEqualTo(3);
    assertThat(second.get()).isZero();
  }

  @Test
  void onlyTheBodysOwnThreadIsInTheTransaction() {
    assertThat(Stm.inTransaction()).isFalse();
    Stm.atomic(
        () -> {
          Rollback.after(this::increment);
          assertThat(Stm.inTransaction()).isTrue();
          Others.run(() -> assertThat(Stm.inTransaction()).isFalse());
        });
    assertThat(Stm.inTransaction()).isFalse();
  }

  @Test
  void nullBodyIsRejectedByName() {
    assertThatNullPointerException()
        .isThrownBy(() -> Stm.atomic((TxRunnable<RuntimeException>) null))
        .withMessage("body");
    assertThatNullPointerException()
        .isThrownBy(() -> Stm.atomic((TxCallable<?, RuntimeException>) null))
        .withMessage("body");
  }

  @Test
  void interruptedThreadCommitsAndStaysInterrupted() {
    Thread.currentThread().interrupt();
    Stm.atomic(this::increment);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(first.get()).isEqualTo(1);
  }

  @Test
  void garbageCollectionInABodyDoesNotEndTheTransaction() {
    Rollback.after(
        () -> {
          first.set(1);
          System.gc();
          second.set(1);
        });
    assertThat(first.get() + second.get()).isZero();
  }

  @Test
  void finishedTransactionsRetainNoCellOrValue() {
    List<WeakReference<Object>> used = new ArrayList<>();
    Object descriptor = Internals.descriptorOfThisThread();
    try {
      useAndDrop(used, body -> Stm.atomic(body::run));
      assertCollected(used);
      useAndDrop(used, Rollback::after);
      assertCollected(used);
      useAndDrop(
          used,
          body ->
              Scouting.run(
                  () -> {
                    body.run();
                    return used.get(used.size() - 1).get();
                  }));
      assertCollected(used);
    } finally {
      Reference.reachabilityFence(descriptor);
    }
  }

  /** Puts fresh objects into the read log, the hashed write log and the undo log. */
  private static void useAndDrop(List<WeakReference<Object>> used, Consumer<Runnable> runner) {
    List<TxRef<Object>> cells = Stream.generate(() -> new TxRef<>(new Object())).limit(40).toList();
    runner.accept(
        () -> {
          for (TxRef<Object> cell : cells) {
            used.add(new WeakReference<>(cell));
            used.add(new WeakReference<>(cell.get()));
            cell.set(new Object());
            used.add(new WeakReference<>(cell.get()));
            Stm.atomic(() -> cell.set(new Object()));
            used.add(new WeakReference<>(cell.get()));
          }
        });
  }

  private static void assertCollected(List<WeakReference<Object>> used) {
    for (int i = 0; i < 5 && !used.stream().allMatch(each -> each.refersTo(null)); i++) {
      System.gc();
    }
    assertThat(used).isNotEmpty().allMatch(each -> each.refersTo(null));
  }

  private void increment() {
    first.set(first.get() + 1);
  }
}
