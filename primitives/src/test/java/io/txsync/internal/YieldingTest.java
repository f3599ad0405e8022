package io.txsync.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Any slow yield in the process bans yielding for a while, so these tests try more than once. */
final class YieldingTest {
  private final AtomicInteger looks = new AtomicInteger();

  @Test
  void yieldingEndsAsSoonAsItsConditionHolds() throws Exception {
    Eventually.until(
        "yielding reports its condition",
        () -> Yielding.until(() -> look(true), Wait.uninterruptibly()));
    assertThat(looks).hasValue(1);
  }

  @Test
  void yieldingEndsByItselfIfItsConditionNeverHolds() throws Exception {
    Eventually.until(
        "yielding is allowed",
        () -> {
          Worker<Boolean> yielder =
              Worker.call(() -> Yielding.until(() -> look(false), Wait.uninterruptibly()));
          assertThat(yielder.join()).isFalse();
          return looks.get() > 0;
        });
  }

  @Test
  void waitThatIsOverDoesNotYield() throws Exception {
    Eventually.until(
        "yielding is allowed",
        () -> {
          assertThat(Yielding.until(() -> look(true), Wait.forNanos(0))).isFalse();
          Thread.currentThread().interrupt();
          boolean held = Yielding.until(() -> look(true), Wait.interruptibly());
          assertThat(Thread.interrupted()).isTrue();
          assertThat(held).isFalse();
          return Yielding.until(() -> true, Wait.uninterruptibly()); // so it was not just a ban
        });
    assertThat(looks).hasValue(0);
  }

  private boolean look(boolean answer) {
    looks.incrementAndGet();
    return answer;
  }
}
