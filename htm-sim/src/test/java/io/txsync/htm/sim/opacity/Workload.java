package io.txsync.htm.sim.opacity;

import io.txsync.htm.sim.opacity.History.Attempt;
import io.txsync.htm.sim.opacity.History.Kind;
import io.txsync.htm.sim.opacity.History.Step;
import io.txsync.htm.sim.opacity.Recorder.Abandoned;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxLong;
import io.txsync.stm.runtime.BoundEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Random transactions on a few cells, which record all that they see and do. */
final class Workload {
  private static final int THREADS = 3;
  private static final int TRANSACTIONS = 50;
  private static final int CELLS = 4;

  private final List<TxLong> cells = Stream.generate(() -> new TxLong(0)).limit(CELLS).toList();
  private final Recorder recorder = new Recorder();
  private final BoundEngine engine;

  Workload(StmEngine variant) {
    engine = new BoundEngine(variant);
  }

  /** The history ends with a read of all cells, so that no write goes unchecked. */
  History run(long seed) throws Exception {
    List<List<Attempt>> threads = Recorder.onThreads(THREADS, seed, this::work);
    threads.add(attemptsOf(this::readAll));
    return new History(CELLS, threads);
  }

  private List<Attempt> work(SplittableRandom random) {
    List<Attempt> attempts = new ArrayList<>();
    for (int i = 0; i < TRANSACTIONS; i++) {
      long seed = random.nextLong();
      attempts.addAll(attemptsOf(steps -> body(new SplittableRandom(seed), steps)));
    }
    return attempts;
  }

  private List<Attempt> attemptsOf(Consumer<List<Step>> body) {
    return recorder.attemptsOf(engine::atomic, body);
  }

  private void body(SplittableRandom random, List<Step> steps) {
    accesses(random, steps);
    switch (random.nextInt(16)) {
      case 0 -> throw new Abandoned();
      case 1 -> Stm.irrevocable(() -> accesses(random, steps));
      case 2, 3 -> rolledBack(random, steps);
      case 4, 5, 6 -> readAll(steps);
      default -> accesses(random, steps);
    }
  }

  private void rolledBack(SplittableRandom random, List<Step> steps) {
    steps.add(new Step(Kind.OPEN, 0, 0));
    try {
      Stm.atomic(
          () -> {
            accesses(random, steps);
            throw new Abandoned();
          });
    } catch (Abandoned expected) {
      steps.add(new Step(Kind.ROLL_BACK, 0, 0));
    }
    accesses(random, steps);
  }

  private void accesses(SplittableRandom random, List<Step> steps) {
    for (int left = random.nextInt(1, 4); left > 0; left--) {
      int cell = random.nextInt(CELLS);
      long value = random.nextInt();
      switch (random.nextInt(6)) {
        case 0 -> {
          cells.get(cell).set(value);
          steps.add(new Step(Kind.WRITE, cell, value));
        }
        case 1 -> {
          cells.get(cell).add(value);
          steps.add(new Step(Kind.ADD, cell, value));
        }
        default -> steps.add(new Step(Kind.READ, cell, cells.get(cell).get()));
      }
      if (random.nextInt(6) == 0) {
        LockSupport.parkNanos(1000); // lets the others in, even on one core
      }
    }
  }

  private void readAll(List<Step> steps) {
    for (int cell = 0; cell < CELLS; cell++) {
      steps.add(new Step(Kind.READ, cell, cells.get(cell).get()));
    }
  }
}
