package io.txsync.htm.sim.opacity;

import io.txsync.htm.sim.opacity.History.Attempt;
import io.txsync.htm.sim.opacity.History.Step;
import io.txsync.stm.TxRunnable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** Records attempts for a {@link History}, with their order in real time. */
final class Recorder {
  /** Thrown by a body, to roll its block back. */
  static final class Abandoned extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final AtomicLong clock = new AtomicLong();

  /** Runs {@code work} on real threads that start together, and returns the attempts of each. */
  static List<List<Attempt>> onThreads(
      int count, long seed, Function<SplittableRandom, List<Attempt>> work) throws Exception {
    SplittableRandom seeds = new SplittableRandom(seed);
    CyclicBarrier start = new CyclicBarrier(count);
    List<FutureTask<List<Attempt>>> tasks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      SplittableRandom random = seeds.split();
      FutureTask<List<Attempt>> task =
          new FutureTask<>(
              () -> {
                start.await();
                return work.apply(random);
              });
      tasks.add(task);
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      thread.start();
    }
    List<List<Attempt>> threads = new ArrayList<>();
    for (FutureTask<List<Attempt>> task : tasks) {
      threads.add(task.get(30, TimeUnit.SECONDS));
    }
    return threads;
  }

  /** Has {@code block} run {@code body}, as often as it needs to. */
  List<Attempt> attemptsOf(
      Consumer<TxRunnable<RuntimeException>> block, Consumer<List<Step>> body) {
    List<Attempt> attempts = new ArrayList<>();
    AtomicLong start = new AtomicLong(clock.incrementAndGet());
    try {
      block.accept(
          () -> {
            List<Step> steps = new ArrayList<>();
            try {
              body.accept(steps);
            } finally {
              long end = clock.incrementAndGet();
              attempts.add(new Attempt(start.getAndSet(end), end, false, steps));
            }
          });
    } catch (Abandoned expected) {
      return attempts;
    }
    Attempt last = attempts.remove(attempts.size() - 1);
    attempts.add(new Attempt(last.start(), clock.incrementAndGet(), true, last.steps()));
    return attempts;
  }
}
