package io.txsync.stm.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import io.txsync.testing.DefaultEngineOnly;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@DefaultEngineOnly
final class HooksTest {
  @Test
  void rollbackAtTheStackLimitLosesNoHook(@TempDir Path folder) throws Exception {
    assertThat(ChildJvm.run(folder, RollbackAtTheStackLimit.class, "-Xint")).isEqualTo("[3, 2, 1]");
  }

  static final class RollbackAtTheStackLimit {
    private static final Hooks HOOKS = new Hooks();

    private RollbackAtTheStackLimit() {}

    public static void main(String[] args) {
      List<Integer> ran = new ArrayList<>();
      List.of(1, 2, 3).forEach(id -> HOOKS.add(() -> ran.add(id), false));
      rollBackOnTheWayUp();
      Throwable unused = HOOKS.run(false, null);
      System.out.println(ran);
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void rollBackOnTheWayUp() {
      try {
        rollBackOnTheWayUp();
      } catch (StackOverflowError full) {
        HOOKS.rollBack(0); // this frame has a little more room
      }
    }
  }
}
