package io.txsync.locks;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The scout of a waiter in line, and how often it has been run. */
final class CountedScout implements Callable<@Nullable Object> {
  private final Callable<?> scout;
  int runs;

  CountedScout(Callable<?> scout) {
    this.scout = scout;
  }

  @Override
  public @Nullable Object call() throws Exception {
    runs++;
    return scout.call();
  }
}
