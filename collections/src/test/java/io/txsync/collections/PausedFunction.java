package io.txsync.collections;

import static io.txsync.collections.FunctionSubject.KEY;

import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A call of {@code compute} that has stopped in its function, which will add one to the value. */
final class PausedFunction {
  private final Gate gate = new Gate();
  private final AtomicInteger runs = new AtomicInteger();
  private final Worker<Integer> caller;

  private PausedFunction(Map<Long, Integer> map, Runnable beforePause) {
    caller =
        Worker.call(
            () -> {
              map.computeIfPresent(KEY, (key, value) -> value); // a first call has no fast path
              return map.compute(
                  KEY,
                  (key, value) -> {
                    runs.incrementAndGet();
                    beforePause.run();
                    gate.pass();
                    return value == null ? 1 : value + 1;
                  });
            });
  }

  static PausedFunction start(Map<Long, Integer> map) throws Exception {
    return start(map, () -> {});
  }

  static PausedFunction start(Map<Long, Integer> map, Runnable beforePause) throws Exception {
    PausedFunction function = new PausedFunction(map, beforePause);
    function.gate.awaitArrivals(1);
    return function;
  }

  /** Lets the function go on, and returns the call's result. */
  int finish() throws InterruptedException {
    gate.open();
    return caller.join();
  }

  int runs() {
    return runs.get();
  }
}
