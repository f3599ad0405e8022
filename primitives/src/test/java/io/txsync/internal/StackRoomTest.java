package io.txsync.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How much room a check leaves depends on the frames that the JIT gives it. */
@Tag("slow")
final class StackRoomTest {
  /** Just under 4 KB, at 96 bytes each. */
  private static final int INTERPRETED_FRAMES = 40;

  /** The check may be compiled or deoptimized between a nested one and the one that it covers. */
  @Test
  void checkLeavesRoomAndVariesAtMostThreefoldWithTheCompiler(@TempDir Path folder)
      throws Exception {
    IntSummaryStatistics frames = new IntSummaryStatistics();
    for (String mode : List.of("-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation")) {
      frames.accept(framesLeft(mode, folder));
    }
    assertThat(frames.getMin()).isGreaterThanOrEqualTo(INTERPRETED_FRAMES);
    assertThat(frames.getMax()).isLessThanOrEqualTo(3 * frames.getMin());
  }

  private static int framesLeft(String mode, Path folder) throws Exception {
    String[] options = {
      mode, "-Xbatch", "-XX:CompileCommand=quiet", "-XX:CompileCommand=exclude,*Diver::*"
    };
    return Integer.parseInt(ChildJvm.run(folder, Diver.class, options));
  }

  /** Prints how many frames sooner a recursion overflows if it checks for room. */
  static final class Diver {
    private static final int CALLS_TO_COMPILE = 50_000;

    private Diver() {}

    public static void main(String[] args) {
      for (int i = 0; i < CALLS_TO_COMPILE; i++) {
        StackRoom.require();
      }
      System.out.println(depth(false) - depth(true));
    }

    @SuppressWarnings("InfiniteRecursion")
    private static int depth(boolean checks) {
      try {
        if (checks) {
          StackRoom.require();
        }
        return 1 + depth(checks);
      } catch (StackOverflowError full) {
        return 0;
      }
    }
  }
}
