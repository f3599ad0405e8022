package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random trees of blocks, against a model that copies all of memory at the start of each. */
final class NestedBlocksPropertyTest {
  private static final int SEEDS = 150;
  private static final int MAX_DEPTH = 5;

  /** Write sets are hashed beyond 16 words, and the index is first rebuilt beyond 64. */
  @ParameterizedTest
  @ValueSource(ints = {1, 4, 16, 17, 18, 40, 300})
  void cellsAgreeWithTheModelAfterEveryBlock(int words) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Program program = new Program(words, seed);
      for (int i = 0; i < 3; i++) {
        program.transaction();
      }
    }
  }

  @Test
  void transactionTooLargeForItsLogsToBeKeptLeavesNoResidue() {
    TxIntArray array = new TxIntArray(20_000);
    Runnable addIndexes =
        () -> IntStream.range(0, 20_000).forEach(i -> array.set(i, array.get(i) + i));
    Stm.atomic(
        () -> {
          addIndexes.run();
          Rollback.after(addIndexes);
        });
    Rollback.after(addIndexes);
    Stm.atomic(addIndexes::run);
    assertThat(IntStream.range(0, 20_000).filter(i -> array.get(i) != 2 * i)).isEmpty();
  }

  private static final class Program {
    private final int seed;
    private final Random random;
    private final List<Cell> cells = new ArrayList<>();
    private final TxIntArray counters;
    private final List<String> hooksRun = new ArrayList<>();
    private int hooks;
    private int[] model;
    private int[] counterModel;
    private final List<String> commitHooks = new ArrayList<>();
    private final List<String> rollbackHooks = new ArrayList<>();
    private final List<String> dueHooks = new ArrayList<>();

    Program(int words, int seed) {
      this.seed = seed;
      random = new Random(seed);
      model = new int[words];
      counters = new TxIntArray(1 + words / 8);
      counterModel = new int[counters.length()];
      TxIntArray shared = new TxIntArray(words);
      CellKind[] kinds = CellKind.values();
      for (int i = 0; i < words; i++) {
        cells.add(
            random.nextBoolean()
                ? element(shared, i)
                : kinds[random.nextInt(kinds.length)].create(0));
      }
    }

    void transaction() {
      block(0);
      dueHooks.addAll(commitHooks);
      assertThat(hooksRun).as("seed %d", seed).isEqualTo(dueHooks);
      List.of(hooksRun, commitHooks, rollbackHooks, dueHooks).forEach(List::clear);
    }

    private void block(int depth) {
      Runnable undo = undoOfModel();
      switch (random.nextInt(6)) {
        case 0, 1 -> {
          Rollback.after(() -> steps(depth));
          undo.run();
        }
        case 2 ->
            Stm.orElse(
                () -> {
                  steps(depth);
                  Stm.retry();
                },
                () -> {
                  undo.run();
                  writeSome();
                });
        default -> Stm.atomic(() -> steps(depth));
      }
      int[] actual = cells.stream().mapToInt(Cell::get).toArray();
      assertThat(actual).as("seed %d, depth %d", seed, depth).isEqualTo(model);
      int[] counts = IntStream.range(0, counters.length()).map(counters::get).toArray();
      assertThat(counts).as("seed %d, depth %d", seed, depth).isEqualTo(counterModel);
    }

    private Runnable undoOfModel() {
      int[] saved = model.clone();
      int[] savedCounters = counterModel.clone();
      int mark = commitHooks.size();
      return () -> {
        model = saved;
        counterModel = savedCounters;
        for (int i = commitHooks.size() - 1; i >= mark; i--) {
          commitHooks.remove(i);
          dueHooks.add(rollbackHooks.remove(i));
        }
      };
    }

    private void steps(int depth) {
      for (int steps = random.nextInt(6); steps > 0; steps--) {
        if (depth < MAX_DEPTH && random.nextInt(5) < 2) {
          block(depth + 1);
        } else {
          writeSome();
          changeACounter();
          addHooks();
        }
      }
    }

    private void changeACounter() {
      int counter = random.nextInt(counters.length());
      int value = random.nextInt();
      if (random.nextInt(4) == 0) {
        counters.set(counter, value);
        counterModel[counter] = value;
      } else {
        counters.add(counter, value);
        counterModel[counter] += value;
      }
    }

    private void addHooks() {
      String commit = "commit " + hooks;
      String rollback = "rollback " + hooks++;
      Stm.afterCommit(() -> hooksRun.add(commit));
      Stm.afterRollback(() -> hooksRun.add(rollback));
      commitHooks.add(commit);
      rollbackHooks.add(rollback);
    }

    private void writeSome() {
      for (int writes = random.nextInt(2 + model.length / 3); writes > 0; writes--) {
        int word = random.nextInt(model.length);
        model[word] = random.nextInt(CellKind.VALUES);
        cells.get(word).set(model[word]);
      }
    }

    private static Cell element(TxIntArray array, int index) {
      return new Cell(
          () -> array.get(index),
          value -> array.set(index, value),
          (expected, value) -> array.compareAndSet(index, expected, value),
          update -> array.updateAndGet(index, update));
    }
  }
}
