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
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadIsRecognized() throws Exception {
    FutureTask<Boolean> task = new FutureTask<>(Threads::isVirtual);
    Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
    assertThat(task.get()).isTrue();
  }
}
