package io.txsync.agent.sites;

import io.txsync.agent.compiler.Scout;
import io.txsync.agent.sandbox.Locals;
import io.txsync.agent.sandbox.Run;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The work of the compiler's thread for one site.
 *
 * <p>A scout is safe on any thread. So a waiter that finds code missing hands its locals to that
 * thread, which <em>rehearses</em>: it runs the same scout, and compiles whatever that reaches.
 * Once a site has scouted often, some of its calls are also repeated there until the JIT has
 * compiled the result. Otherwise the tuner would judge scouting by interpreted scouts.
 */
final class Rehearsals {
  /** Enough different arguments for the JIT's branch profile to resemble the real one. */
  private static final int WARM_UP_CALLS = 64;

  /** Well past the 15,000 calls after which HotSpot optimizes a method. */
  private static final int WARM_UP_RUNS = 20_000;

  /** Bounds the warm-up of a long scout, whose loops heat it sooner anyway. */
  private static final long WARM_UP_NANOS = 150_000_000;

  private record Call(@Nullable Object lock, Locals locals) {}

  private final Supplier<Scout> compilation;
  private final AgentThread compiler;

  /** Held by the waiter that adds a call or submits a task, and then by that task. */
  private final AtomicBoolean busy = new AtomicBoolean();

  /** Weak, as they are the program's objects and there may never be enough. */
  private WeakReference<List<Call>> warmUpCalls = new WeakReference<>(null);

  /** Counts those that have been collected too, or frequent collections would prevent a warm-up. */
  private int offers;

  // Written only by the compiler's thread.
  private volatile @Nullable Scout scout;
  private volatile boolean isWarm;

  Rehearsals(Supplier<Scout> compilation, AgentThread compiler) {
    this.compilation = compilation;
    this.compiler = compiler;
  }

  /** Null until it has been compiled. */
  @Nullable Scout scout() {
    return scout;
  }

  boolean isWarm() {
    return isWarm;
  }

  /** Has what a waiter missed compiled, unless the compiler is busy with this site. */
  void compile(
      @Nullable Object lock, Locals locals, int count, @Nullable Consumer<Run> missingStep) {
    if (tryAcquire()) {
      boolean submitted = false;
      try {
        Call call = new Call(lock, locals.copy(count));
        submitted = trySubmit(() -> rehearse(call, missingStep));
      } finally {
        if (!submitted) {
          busy.set(false);
        }
      }
    }
  }

  void offerForWarmUp(@Nullable Object lock, Locals locals, int count) {
    if (tryAcquire()) {
      boolean submitted = false;
      try {
        List<Call> calls = warmUpCalls.get();
        if (calls == null) {
          calls = new ArrayList<>();
          warmUpCalls = new WeakReference<>(calls);
        }
        calls.add(new Call(lock, locals.copy(count)));
        List<Call> survivors = calls;
        submitted = ++offers >= WARM_UP_CALLS && trySubmit(() -> warmUp(survivors));
      } finally {
        if (!submitted) {
          busy.set(false);
        }
      }
    }
  }

  private boolean tryAcquire() {
    return !busy.get() && busy.compareAndSet(false, true);
  }

  private boolean trySubmit(Runnable task) {
    return compiler.trySubmit(
        () -> {
          try {
            task.run();
          } finally {
            busy.set(false);
          }
        },
        0);
  }

  private void rehearse(Call call, @Nullable Consumer<Run> missingStep) {
    Run run = new Run(true);
    if (missingStep != null) {
      // The waiter has changed the data by now, so the rehearsal may take another path.
      missingStep.accept(run.start(null, Host.NEVER));
    }
    Scout compiled = Objects.requireNonNullElseGet(scout, compilation);
    try {
      compiled.run(run.start(call.lock, Host.NEVER), call.locals);
    } finally {
      scout = compiled; // only now, as a waiter that meets code that is missing has to throw
    }
  }

  private void warmUp(List<Call> calls) {
    Scout compiled = Objects.requireNonNull(scout);
    Run run = new Run(true);
    long start = 0;
    for (int round = 0; round * calls.size() < WARM_UP_RUNS; round++) {
      for (Call call : calls) {
        run.start(call.lock, Host.NEVER);
        if (round % 2 == 1) {
          run.endAtFirstStore(); // or the JIT would have to start again if the site chose that
        }
        compiled.run(run, call.locals);
      }
      if (round == 0) {
        start = System.nanoTime(); // that round has compiled the paths
      } else if (System.nanoTime() - start > WARM_UP_NANOS) {
        break;
      }
    }
    isWarm = true;
  }
}
