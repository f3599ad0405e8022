package io.txsync.agent.sites;

import io.txsync.agent.compiler.Scout;
import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Run;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodNode;

/**
 * One rewritten call, and its scout.
 *
 * <p>A scout is safe on any thread. So a waiter that finds code missing hands its locals to the
 * compiler's thread, which <em>rehearses</em>: it runs the same scout, and compiles whatever that
 * reaches. The first rehearsals are also repeated until the JIT has compiled the result. Otherwise
 * the lock would judge scouting by interpreted scouts, switch it off, and they would stay so.
 */
final class Site {
  /** Enough different arguments for the JIT's branch profile to resemble the real one. */
  private static final int WARM_UP_REHEARSALS = 64;

  /** Times the above, this passes the 15,000 calls after which HotSpot optimizes a method. */
  private static final int RUNS_PER_WARM_UP = 300;

  /** Bounds the warm-up of a long scout, whose loops heat it sooner anyway. */
  private static final long NANOS_PER_WARM_UP = 2_000_000;

  private final Class<?> owner;
  private final String source;
  private final int ordinal;
  private final CompilerThread compiler;
  private final Consumer<String> tally;
  private final AtomicBoolean rehearsing = new AtomicBoolean();

  // Written only by the compiler's thread.
  private volatile @Nullable Scout scout;
  private volatile int warmUpsLeft = WARM_UP_REHEARSALS;

  Site(
      Class<?> owner, String source, int ordinal, CompilerThread compiler, Consumer<String> tally) {
    this.owner = owner;
    this.source = source;
    this.ordinal = ordinal;
    this.compiler = compiler;
    this.tally = tally;
  }

  /** Returns the scout for one call. The lock decides whether it runs. */
  Supplier<?> scoutFor(Host host, Object lock, @Nullable Object[] locals) {
    if (warmUpsLeft > 0) {
      requestRehearsal(lock, locals, null);
    }
    return () -> run(lock, locals, host.waitIsOver());
  }

  private String run(Object lock, @Nullable Object[] locals, BooleanSupplier waitIsOver) {
    Run run = Run.ofWaiter(lock, waitIsOver);
    Scout compiled = scout;
    String ending = compiled == null ? Endings.NOT_COMPILED : compiled.run(run, locals);
    if (ending.equals(Endings.NOT_COMPILED)) {
      requestRehearsal(lock, locals, run.missingStep());
    }
    run.recycle();
    tally.accept(ending);
    return ending;
  }

  private void requestRehearsal(
      Object lock, @Nullable Object[] locals, @Nullable Consumer<Run> missingStep) {
    if (!rehearsing.get()
        && rehearsing.compareAndSet(false, true)
        && !compiler.trySubmit(() -> rehearse(lock, locals, missingStep))) {
      rehearsing.set(false);
    }
  }

  private void rehearse(
      Object lock, @Nullable Object[] locals, @Nullable Consumer<Run> missingStep) {
    try {
      if (missingStep != null) {
        // The waiter has changed the data by now, so the rehearsal may take another path.
        missingStep.accept(new Run(lock, Host.NEVER, true));
      }
      Scout compiled = scout;
      if (compiled == null) {
        MethodNode method = SiteSource.decode(source);
        compiled = Scout.compile(owner, method, SiteSource.callsIn(method).get(ordinal));
        scout = compiled;
      }
      int left = warmUpsLeft;
      int runs = left > 0 ? RUNS_PER_WARM_UP : 1;
      long start = System.nanoTime();
      do {
        compiled.run(new Run(lock, Host.NEVER, true), locals);
      } while (--runs > 0 && System.nanoTime() - start < NANOS_PER_WARM_UP);
      warmUpsLeft = Math.max(left - 1, 0);
    } finally {
      rehearsing.set(false);
    }
  }
}
