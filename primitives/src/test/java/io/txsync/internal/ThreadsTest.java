package io.txsync.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

final class ThreadsTest {

  @Test
  void platformThreadIsNotVirtual() {
    assertThat(Threads.isVirtual()).isFalse();
  }

  @Test
  void timedSpinGoesOnOnlyWhileItHasTime() {
    long now = System.nanoTime();
    assertThat(Threads.spinWithin(now, Long.MAX_VALUE)).isEqualTo(Threads.spinningCanHelp());
    assertThat(Threads.spinWithin(now - 1_000, 1_000)).isFalse();
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadIsRecognized() throws Exception {
    FutureTask<Boolean> task = new FutureTask<>(Threads::isVirtual);
    Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
    assertThat(task.get()).isTrue();
  }
}
