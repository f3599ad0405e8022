package io.txsync.stm.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.DefaultEngineOnly;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

@DefaultEngineOnly
class ActiveScoutsTest {
  @Test
  void staysOpenForAsLongAsAThreadScouts() {
    ActiveScouts.enter();
    try {
      CompletableFuture.runAsync(ActiveScouts::tryClose).join();
      assertThat(ActiveScouts.mayIncludeCaller()).isTrue();
    } finally {
      ActiveScouts.leave();
    }
    assertThat(ActiveScouts.mayIncludeCaller()).isFalse();
  }

  @Test
  void closesAfterTheLastScoutAndOpensForTheNext() {
    for (int round = 0; round < 2; round++) {
      ActiveScouts.enter();
      ActiveScouts.leave();
      assertThat(ActiveScouts.isOpen()).isTrue();
      ActiveScouts.tryClose();
      assertThat(ActiveScouts.isOpen()).isFalse();
    }
  }
}
