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
        program.block(0);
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
    private int[] model;

    Program(int words, int seed) {
      this.seed = seed;
      random = new Random(seed);
      model = new int[words];
      TxIntArray shared = new TxIntArray(words);
      CellKind[] kinds = CellKind.values();
      for (int i = 0; i < words; i++) {
        cells.add(
            random.nextBoolean()
                ? element(shared, i)
                : kinds[random.nextInt(kinds.length)].create(0));
      }
    }

    void block(int depth) {
      if (random.nextInt(3) == 0) {
        int[] saved = model.clone();
        Rollback.after(() -> steps(depth));
        model = saved;
      } else {
        Stm.atomic(() -> steps(depth));
      }
      int[] actual = cells.stream().mapToInt(Cell::get).toArray();
      assertThat(actual).as("seed %d, depth %d", seed, depth).isEqualTo(model);
    }

    private void steps(int depth) {
      for (int steps = random.nextInt(6); steps > 0; steps--) {
        if (depth < MAX_DEPTH && random.nextInt(5) < 2) {
          block(depth + 1);
        } else {
          writeSome();
        }
      }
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
