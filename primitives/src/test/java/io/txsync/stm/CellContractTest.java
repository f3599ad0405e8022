package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What every kind of cell does, at every nesting depth and however it is reached. */
@ParameterizedClass(name = "{0}, depth {1}, {2}")
@MethodSource("settings")
final class CellContractTest {
  enum Access {
    DIRECT,
    /** Each call is an atomic block of its own. */
    OWN_BLOCK,
    /** Each call follows a block that overwrote the cell and failed. */
    AFTER_ROLLBACK
  }

  private final CellKind kind;
  private final int depth;
  private final Access access;
  private final Cell cell;

  CellContractTest(CellKind kind, int depth, Access access) {
    this.kind = kind;
    this.depth = depth;
    this.access = access;
    this.cell = kind.create(1);
  }

  static List<Arguments> settings() {
    List<Arguments> settings = new ArrayList<>();
    for (CellKind kind : CellKind.values()) {
      for (int depth : new int[] {0, 1, 3}) {
        for (Access access : Access.values()) {
          settings.add(Arguments.of(kind, depth, access));
        }
      }
    }
    return settings;
  }

  @Test
  void everyValueSurvivesConstructionAndWriting() {
    for (int i = 0; i < CellKind.VALUES; i++) {
      int value = i;
      Cell fresh = kind.create(value);
      nested(
          depth,
          () -> {
            assertThat(call(fresh::get)).isEqualTo(value);
            set(value);
            assertThat(call(cell::get)).isEqualTo(value);
          });
      assertThat(cell.get()).isEqualTo(value);
    }
  }

  @Test
  void compareAndSetWritesOnlyOverTheExpectedValue() {
    nested(
        depth,
        () -> {
          assertThat(call(() -> cell.compareAndSet(0, 2))).isFalse();
          assertThat(call(cell::get)).isEqualTo(1);
          assertThat(call(() -> cell.compareAndSet(1, 2))).isTrue();
          assertThat(call(() -> cell.compareAndSet(1, 3))).isFalse();
        });
    assertThat(cell.get()).isEqualTo(2);
  }

  @Test
  void failedUpdateTakesBackWhatItsFunctionWrote() {
    IntUnaryOperator failing =
        old -> {
          cell.set(3);
          throw new ArithmeticException();
        };
    nested(
        depth,
        () ->
            assertThatExceptionOfType(ArithmeticException.class)
                .isThrownBy(() -> call(() -> cell.updateAndGet(failing))));
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void otherThreadsSeeAWriteOnlyAfterTheOutermostCommit() {
    Stm.atomic(
        () -> {
          nested(depth, () -> set(2));
          Others.run(() -> assertThat(cell.get()).isEqualTo(1));
        });
    Others.run(() -> assertThat(cell.get()).isEqualTo(2));
  }

  @Test
  void enclosingFailureUndoesBlocksThatSucceeded() {
    Rollback.after(() -> nested(depth, () -> set(2)));
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void changeAfterAReadRunsTheBodyAgain() {
    Runnable conflict = Others.once(() -> cell.set(3));
    Stm.atomic(
        () ->
            nested(
                depth,
                () -> {
                  int seen = call(cell::get);
                  conflict.run();
                  set(seen + 1);
                }));
    assertThat(cell.get()).isEqualTo(4);
  }

  @Test
  void scoutSeesItsOwnWriteAndLeavesNothing() {
    AtomicInteger seen = new AtomicInteger();
    Scouting.run(
        () -> {
          nested(depth, () -> set(2));
          return seen.getAndSet(cell.get());
        });
    assertThat(seen).hasValue(2);
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void randomCallsGiveTheSameAnswersAsAJdkAtomic() {
    AtomicInteger model = new AtomicInteger(1);
    Random random = new Random(depth);
    nested(
        depth,
        () -> {
          for (int i = 0; i < 200; i++) {
            compareOneCall(random, model);
          }
        });
    assertThat(cell.get()).isEqualTo(model.get());
  }

  private void compareOneCall(Random random, AtomicInteger model) {
    int expected = random.nextInt(CellKind.VALUES);
    int value = random.nextInt(CellKind.VALUES);
    IntUnaryOperator update = old -> (old + value) % CellKind.VALUES;
    switch (random.nextInt(4)) {
      case 0 -> assertThat(call(cell::get)).isEqualTo(model.get());
      case 1 ->
          assertThat(call(() -> cell.compareAndSet(expected, value)))
              .isEqualTo(model.compareAndSet(expected, value));
      case 2 ->
          assertThat(call(() -> cell.updateAndGet(update))).isEqualTo(model.updateAndGet(update));
      default -> {
        set(value);
        model.set(value);
      }
    }
  }

  private void set(int value) {
    call(
        () -> {
          cell.set(value);
          return null;
        });
  }

  private <T> T call(Supplier<T> operation) {
    if (access == Access.AFTER_ROLLBACK) {
      Rollback.after(() -> cell.set(4));
    }
    return access == Access.OWN_BLOCK ? Stm.atomic(operation::get) : operation.get();
  }

  private static void nested(int levels, Runnable body) {
    if (levels == 0) {
      body.run();
    } else {
      Stm.atomic(() -> nested(levels - 1, body));
    }
  }
}
