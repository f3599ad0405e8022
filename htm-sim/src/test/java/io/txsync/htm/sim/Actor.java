package io.txsync.htm.sim;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A thread in a staged interleaving. */
public final class Actor {
  private static final long PATIENCE_SECONDS = 10;

  private final CompletableFuture<Boolean> paused = new CompletableFuture<>();
  private final CompletableFuture<Boolean> resumed = new CompletableFuture<>();
  private final CompletableFuture<Void> done;
  private volatile Thread thread;

  private Actor(Consumer<Runnable> script) {
    done = CompletableFuture.runAsync(() -> script.accept(this::pause), this::launch);
  }

  /** Starts a script that has no pause. */
  public static Actor start(Runnable script) {
    return new Actor(pause -> script.run());
  }

  /** Runs a script until it calls the pause that it is given. Only the first call stops it. */
  public static Actor pausedIn(Consumer<Runnable> script) {
    Actor actor = new Actor(script);
    await(CompletableFuture.anyOf(actor.paused, actor.done));
    return actor;
  }

  /** Waits for a condition, or fails. */
  public static void until(BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("the condition never held");
      }
      LockSupport.parkNanos(100_000);
    }
  }

  /** Waits until the script has given its core away for want of something, or is over. */
  public void awaitStandstill() {
    until(() -> done.isDone() || isParked());
  }

  /** Lets the script run to its end, and passes on what it threw. */
  public void finish() {
    resumed.complete(true);
    await(done);
  }

  private boolean isParked() {
    Thread.State state = thread.getState();
    return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
  }

  private void launch(Runnable task) {
    thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
  }

  private void pause() {
    paused.complete(true);
    await(resumed);
  }

  private static void await(CompletableFuture<?> event) {
    event.copy().orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
  }
}
