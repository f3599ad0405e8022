package io.txsync.stm.runtime;

import io.txsync.stm.Stm;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class StarvingBackOffTest {
  /** Far more than make a transaction starve. */
  private static final int LOSSES = 100;

  /** As when it loses to a lock whose holder is a virtual thread that needs its carrier. */
  @Test
  void starvingTransactionThatGoesOnLosingParks() throws Exception {
    AtomicBoolean loses = new AtomicBoolean(true);
    AtomicInteger attempts = new AtomicInteger();
    Worker<Void> loser =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      attempts.incrementAndGet();
                      if (loses.get()) {
                        throw Descriptors.own().abort();
                      }
                    }));
    try {
      Eventually.until(
          "it parks",
          () -> attempts.get() > LOSSES && loser.thread().getState() == Thread.State.TIMED_WAITING);
    } finally {
      loses.set(false);
    }
    loser.join();
  }
}
