package io.txsync.locks;

import java.util.Arrays;
import java.util.concurrent.locks.Lock;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.ThreadIdGen;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Checks with Lincheck that {@code tryLock} fails only if another's hold is in the way. */
@Tag("slow")
class ReadWriteLincheckTest {
  private static final int THREADS = 2;

  /** Nothing runs before or after the parallel part, whose threads alone have stable numbers. */
  @Test
  void tryLockAndUnlockAreLinearizable() {
    new StressOptions()
        .threads(THREADS)
        .actorsPerThread(5)
        .actorsBefore(0)
        .actorsAfter(0)
        .iterations(40)
        .invocationsPerIteration(200)
        .sequentialSpecification(Model.class)
        .check(Calls.class);
  }

  /** The thread's number is for the model, which Lincheck runs on one thread. */
  @Param(name = "thread", gen = ThreadIdGen.class)
  public static final class Calls {
    private final AahtmReadWriteLock lock = new AahtmReadWriteLock();

    @Operation
    public boolean tryLock(@Param(name = "thread") int thread, boolean writing) {
      return side(writing).tryLock();
    }

    @Operation
    public boolean unlock(@Param(name = "thread") int thread, boolean writing) {
      try {
        side(writing).unlock();
        return true;
      } catch (IllegalMonitorStateException notHeld) {
        return false;
      }
    }

    private Lock side(boolean writing) {
      return writing ? lock.writeLock() : lock.readLock();
    }
  }

  /** The holds of each thread. */
  public static final class Model {
    private final int[] reads = new int[THREADS + 2];
    private final int[] writes = new int[THREADS + 2];

    public boolean tryLock(int thread, boolean writing) {
      boolean allowed = writes[thread] > 0 || (isZero(writes) && (!writing || isZero(reads)));
      if (allowed) {
        (writing ? writes : reads)[thread]++;
      }
      return allowed;
    }

    public boolean unlock(int thread, boolean writing) {
      int[] holds = writing ? writes : reads;
      boolean held = holds[thread] > 0;
      if (held) {
        holds[thread]--;
      }
      return held;
    }

    private static boolean isZero(int[] holds) {
      return Arrays.stream(holds).sum() == 0;
    }
  }
}
