package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A transaction whose own logs fill the heap. */
@DefaultEngineOnly
@Tag("slow")
final class OutOfMemoryTest {
  @Test
  void heapIsFreeAgainAndTheEngineUsableOnceTheErrorIsCaught(@TempDir Path folder)
      throws Exception {
    String output =
        ChildJvm.run(
            folder, Program.class, "-Xmx16m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    assertThat(output.lines())
        .containsExactly("reads 1", "writes 2", "irrevocable 3", "outside 4", "snapshot 5");
  }

  static final class Program {
    private static final TxIntArray WORDS = new TxIntArray(1_000_000);
    private static final TxInt SURVIVED = new TxInt(0);

    private Program() {}

    public static void main(String[] args) throws Exception {
      survive("reads", () -> Stm.atomic(Program::readAll));
      survive("writes", () -> Stm.atomic(Program::writeAll));
      survive("irrevocable", () -> Stm.irrevocable(Program::writeAll));
      survive("outside", () -> Stm.atomic(() -> Stm.outside(() -> Stm.atomic(Program::readAll))));
      survive("snapshot", () -> Stm.snapshot(() -> Stm.outside(Program::overwriteInSnapshot)));
    }

    private static void survive(String name, Runnable work) throws InterruptedException {
      Object descriptor = Internals.descriptorOfThisThread();
      try {
        work.run();
      } catch (OutOfMemoryError expected) {
        takeSixMegabytes();
        Thread other = new Thread(() -> Stm.atomic(() -> SURVIVED.add(1 + WORDS.get(0))));
        other.start();
        other.join();
        System.out.println(name + " " + SURVIVED.get());
      } finally {
        Reference.reachabilityFence(descriptor);
      }
    }

    private static void takeSixMegabytes() {
      byte[][] blocks = new byte[96][];
      Arrays.setAll(blocks, i -> new byte[1 << 16]);
    }

    private static void readAll() {
      IntStream.range(0, WORDS.length()).forEach(WORDS::get);
    }

    private static void writeAll() {
      IntStream.range(0, WORDS.length()).forEach(i -> WORDS.set(i, 1));
    }

    /** The old values that two snapshots keep are more than the heap holds. */
    private static void overwriteInSnapshot() {
      Runnable overwriteEach =
          () -> IntStream.range(0, WORDS.length()).forEach(i -> WORDS.set(i, 0));
      Stm.snapshot(() -> Stm.outside(overwriteEach::run));
    }
  }
}
