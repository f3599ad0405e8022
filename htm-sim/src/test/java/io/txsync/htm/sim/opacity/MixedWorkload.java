package io.txsync.htm.sim.opacity;

import io.txsync.htm.sim.opacity.History.Attempt;
import io.txsync.htm.sim.opacity.History.Kind;
import io.txsync.htm.sim.opacity.History.Step;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import io.txsync.stm.TxLongArray;
import io.txsync.stm.TxRunnable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Small and large transactions, snapshots and single calls, at random, on the process's engine.
 *
 * <p>Most accesses go to the hot words: two in one stripe of an array, one in its next stripe, and
 * two loose cells. A large transaction also reads the cold cells, which takes it past the 16
 * partitions at which {@code norec-partitioned} turns to the clock.
 */
final class MixedWorkload {
  private static final int[] ELEMENTS = {0, 1, 32};
  private static final int HOT = ELEMENTS.length + 2;
  private static final int WORDS = HOT + 17;

  private final TxLongArray array = new TxLongArray(64);
  private final List<TxLong> cells =
      Stream.generate(() -> new TxLong(0)).limit(WORDS - ELEMENTS.length).toList();
  private final Recorder recorder = new Recorder();
  private final int values;
  private final Runnable pause;

  /**
   * Starts with all words at zero.
   *
   * @param values how many values there are to write; with few, words change and change back
   * @param pause lets other threads in
   */
  MixedWorkload(int values, Runnable pause) {
    this.values = values;
    this.pause = pause;
  }

  List<Attempt> work(SplittableRandom seeds, int operations) {
    List<Attempt> attempts = new ArrayList<>();
    for (int i = 0; i < operations; i++) {
      long seed = seeds.nextLong();
      attempts.addAll(
          switch (seeds.nextInt(12)) {
            case 0, 1, 2 -> recorded(Stm::atomic, seed, Script::small);
            case 3, 4, 5 -> recorded(Stm::atomic, seed, Script::large);
            case 6, 7 -> recorded(Stm::snapshot, seed, Script::scan);
            case 8 -> recorded(TxRunnable::run, seed, Script::compareAndSet);
            default -> recorded(TxRunnable::run, seed, Script::access);
          });
    }
    return attempts;
  }

  /** The history ends with a read of all words, so that no write goes unchecked. */
  History historyOf(List<List<Attempt>> threads) {
    List<List<Attempt>> all = new ArrayList<>(threads);
    all.add(recorded(Stm::atomic, 0, Script::scan));
    return new History(WORDS, all);
  }

  private List<Attempt> recorded(
      Consumer<TxRunnable<RuntimeException>> block, long seed, Consumer<Script> body) {
    return recorder.attemptsOf(block, steps -> body.accept(new Script(seed, steps)));
  }

  /** The accesses of one attempt. */
  private final class Script {
    private final SplittableRandom random;
    private final List<Step> steps;

    Script(long seed, List<Step> steps) {
      this.random = new SplittableRandom(seed);
      this.steps = steps;
    }

    void small() {
      for (int left = random.nextInt(2, 5); left > 0; left--) {
        access();
        mayPause();
      }
    }

    /** Hot words are read both before and after the switch to the clock. */
    void large() {
      read(random.nextInt(HOT));
      for (int word = HOT; word < WORDS; word++) {
        read(word);
      }
      mayPause();
      small();
    }

    /** It reads the hot words twice, and is long enough for snapshots to overlap. */
    void scan() {
      int first = random.nextInt(HOT);
      for (int i = 0; i < HOT; i++) {
        read((first + i) % HOT);
        mayPause();
      }
      for (int word = 0; word < WORDS; word++) {
        read(word);
      }
    }

    void access() {
      int word = random.nextInt(random.nextInt(8) == 0 ? WORDS : HOT);
      if (random.nextBoolean()) {
        read(word);
        return;
      }
      long value = random.nextInt(values);
      if (word < ELEMENTS.length) {
        array.set(ELEMENTS[word], value);
      } else {
        cell(word).set(value);
      }
      steps.add(new Step(Kind.WRITE, word, value));
    }

    /** The guess may be stale. A failure tells of no value, and so is not recorded. */
    void compareAndSet() {
      int word = random.nextInt(ELEMENTS.length, HOT);
      long guess = cell(word).get();
      long value = random.nextInt(values);
      mayPause();
      if (cell(word).compareAndSet(guess, value)) {
        steps.add(new Step(Kind.READ, word, guess));
        steps.add(new Step(Kind.WRITE, word, value));
      }
    }

    private void read(int word) {
      long value = word < ELEMENTS.length ? array.get(ELEMENTS[word]) : cell(word).get();
      steps.add(new Step(Kind.READ, word, value));
    }

    private TxLong cell(int word) {
      return cells.get(word - ELEMENTS.length);
    }

    private void mayPause() {
      if (random.nextInt(6) == 0) {
        pause.run();
      }
    }
  }
}
