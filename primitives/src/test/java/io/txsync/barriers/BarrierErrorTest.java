package io.txsync.barriers;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import io.txsync.testing.Heap;
import io.txsync.testing.Worker;
import java.nio.file.Path;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Barriers in a fresh JVM whose heap or stack runs out. */
@Tag("slow")
final class BarrierErrorTest {
  @TempDir Path folder;

  @Test
  void partyThatHasNoHeapToWaitBreaksTheBarrier() throws Exception {
    assertThat(ChildJvm.run(folder, WaitWithNoHeap.class, "-Xmx16m", "-XX:+UseSerialGC"))
        .isEqualTo("broken: true, waiting: 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-Xmixed"})
  void lastPartyThatOverflowsStrandsNoSleeper(String mode) throws Exception {
    String[] options = {mode, "-Xss512k", "-XX:-StackTraceInThrowable"};
    assertThat(ChildJvm.run(folder, TripAtTheStackLimit.class, options)).isEqualTo("woken");
  }

  static final class WaitWithNoHeap {
    private WaitWithNoHeap() {}

    public static void main(String[] args) throws Exception {
      CyclicBarrier barrier = new AahtmBarrier(2);
      timeOut(barrier); // links it
      barrier.reset();
      try {
        Error unused = Heap.fill();
        timeOut(barrier);
      } catch (OutOfMemoryError expected) {
        Heap.filling = null;
      }
      System.out.println(
          "broken: " + barrier.isBroken() + ", waiting: " + barrier.getNumberWaiting());
    }

    private static void timeOut(CyclicBarrier barrier) throws Exception {
      try {
        barrier.await(1, TimeUnit.MILLISECONDS);
      } catch (TimeoutException expected) {
        // Nobody else comes.
      }
    }
  }

  static final class TripAtTheStackLimit {
    private static boolean hasEnded;

    private TripAtTheStackLimit() {}

    public static void main(String[] args) throws Exception {
      for (int round = 0; round < 20; round++) {
        CyclicBarrier barrier = new AahtmBarrier(2, round % 2 == 0 ? null : () -> {});
        Worker<Void> sleeper = Worker.run(() -> awaitEnd(barrier));
        sleeper.awaitParked();
        hasEnded = false;
        awaitOnTheWayUp(barrier);
        sleeper.join();
      }
      System.out.println("woken");
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void awaitOnTheWayUp(CyclicBarrier barrier) throws InterruptedException {
      try {
        awaitOnTheWayUp(barrier);
      } catch (StackOverflowError full) {
        // This frame has a little more room.
      }
      if (!hasEnded && barrier.getNumberWaiting() == 1) {
        awaitEnd(barrier);
        hasEnded = true;
      }
    }

    private static void awaitEnd(CyclicBarrier barrier) throws InterruptedException {
      try {
        barrier.await();
      } catch (BrokenBarrierException allowed) {
        // What counts is that the wait has ended.
      }
    }
  }
}
