package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.Actor;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.HybridBuilder;
import io.txsync.htm.sim.Spy;
import io.txsync.htm.sim.line.BusMemory;
import io.txsync.stm.Stm;
import io.txsync.stm.StmStats;
import io.txsync.stm.TxLong;
import io.txsync.stm.contention.StandardManager;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.BoundEngine;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;

/** A hybrid whose transactions a test can put in software, and stop at chosen points. */
final class Stage {
  static final int MAX_STORES = 8;

  final TxLong x = new TxLong(0);
  final TxLong y = new TxLong(0);
  final HybridEngine engine;

  private final BoundEngine bound;
  private final ThreadLocal<Runnable> atHardwareCommit = ThreadLocal.withInitial(() -> () -> {});
  private volatile Runnable whenTorn = () -> {};

  Stage(HybridBuilder<?> builder) {
    this(builder, (made, memory) -> made);
  }

  /** Has {@code remake} put the engine on a memory that {@link #tornCommit} can stop. */
  Stage(HybridBuilder<?> builder, BiFunction<HybridEngine, BusMemory, HybridEngine> remake) {
    HtmProfile profile =
        HtmProfile.builder()
            .maxStores(MAX_STORES)
            .contentionManager(() -> new Spy(StandardManager.REQUESTER_WINS.get(), this::hear))
            .build();
    EngineFactory blueprint = (EngineFactory) builder.htm(profile).build();
    engine = remake.apply((HybridEngine) blueprint.create(Memory.PLAIN), new Stoppable());
    bound = new BoundEngine(engine);
  }

  static long peek(TxLong cell) {
    return RawMemory.loadBits(cell, 0);
  }

  static StmStats statsOf(Runnable work) {
    StmStats before = Stm.stats();
    work.run();
    return Stm.stats().minus(before);
  }

  static void overflow() {
    TxLong scratch = new TxLong(0);
    for (int i = 0; i <= MAX_STORES; i++) {
      scratch.set(i);
    }
  }

  void atomic(Runnable body) {
    bound.atomic(body::run);
  }

  void inSoftware(Runnable body) {
    bound.atomic(
        () -> {
          overflow();
          body.run();
        });
  }

  /** A software transaction that has stopped after {@code body}. */
  Actor pausedInSoftware(Runnable body) {
    return Actor.pausedIn(
        pause ->
            inSoftware(
                () -> {
                  body.run();
                  pause.run();
                }));
  }

  /** A software commit of 1 to both cells, which has stopped with only x stored. */
  Actor tornCommit() {
    return Actor.pausedIn(
        pause -> {
          whenTorn = pause;
          inSoftware(
              () -> {
                x.set(1);
                y.set(1);
              });
        });
  }

  /** How many attempts a write to x takes, if another thread acts in the middle of the first. */
  int attemptsAround(Runnable theirs) {
    AtomicInteger attempts = new AtomicInteger();
    atomic(
        () -> {
          x.set(1);
          if (attempts.incrementAndGet() == 1) {
            Actor.start(theirs).finish();
          }
        });
    return attempts.get();
  }

  /** The same, if it acts in each of the first attempts between pre-commit and commit. */
  int attemptsWithCommitsDisturbed(int times, Runnable theirs) {
    AtomicInteger attempts = new AtomicInteger();
    atHardwareCommit.set(
        () -> {
          if (attempts.get() <= times) {
            Actor.start(theirs).finish();
          }
        });
    atomic(() -> x.set(attempts.incrementAndGet()));
    atHardwareCommit.remove();
    return attempts.get();
  }

  private void hear(String call) {
    if (call.equals("commit")) {
      atHardwareCommit.get().run();
    }
  }

  private final class Stoppable extends BusMemory {
    @Override
    protected void betweenStores() {
      if (peek(x) != peek(y)) {
        whenTorn.run();
      }
    }
  }
}
