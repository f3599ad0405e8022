package io.txsync.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How much room a check leaves depends on the frames that the JIT gives it. */
@Tag("slow")
final class StackRoomTest {
  /** Just under 4 KB, at 96 bytes each. */
  private static final int INTERPRETED_FRAMES = 40;

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation"})
  void checkLeavesRoomHoweverItIsCompiled(String mode, @TempDir Path folder) throws Exception {
    assertThat(framesLeft(mode, folder)).isGreaterThanOrEqualTo(INTERPRETED_FRAMES);
  }

  /** The JIT may compile the check between a {@code requireNested} and the one that it covers. */
  @Test
  void checkTakesNoMoreRoomOnceItIsCompiled(@TempDir Path folder) throws Exception {
    int interpreted = framesLeft("-Xint", folder);
    int firstTier = framesLeft("-XX:TieredStopAtLevel=1", folder);
    assertThat(firstTier).isLessThanOrEqualTo(interpreted);
    assertThat(framesLeft("-XX:-TieredCompilation", folder)).isLessThanOrEqualTo(firstTier);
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
