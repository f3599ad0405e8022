package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.locks.AahtmReadWriteLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** Exclusion, publication and fences of the read-write lock, which is fair in half the samples. */
@SuppressWarnings("LockNotBeforeTry") // no section can throw
public final class ReadWriteStress {
  private ReadWriteStress() {}

  private static ReadWriteLock newLock() {
    return new AahtmReadWriteLock(ThreadLocalRandom.current().nextBoolean());
  }

  /** Two increments of a plain field never overlap. */
  @JCStressTest
  @Outcome(
      id = {"1, 2", "2, 1"},
      expect = ACCEPTABLE,
      desc = "One after the other.")
  @Outcome(expect = FORBIDDEN, desc = "Both held the write lock.")
  @State
  public static class WritersExcludeEachOther {
    private final Lock write = newLock().writeLock();
    private int count;

    @Actor
    public void first(II_Result result) {
      result.r1 = increment();
    }

    @Actor
    public void second(II_Result result) {
      result.r2 = increment();
    }

    private int increment() {
      write.lock();
      int value = ++count;
      write.unlock();
      return value;
    }
  }

  /** Each actor keeps what it gets, so exactly one of the two tries succeeds. */
  @JCStressTest
  @Outcome(
      id = {"true, false", "false, true"},
      expect = ACCEPTABLE,
      desc = "One side has it.")
  @Outcome(expect = FORBIDDEN, desc = "Both have the lock, or a free lock refused both.")
  @State
  public static class ReaderAndWriterExcludeEachOther {
    private final ReadWriteLock lock = newLock();
    private volatile boolean writerHasTried;

    @Actor
    public void reader(ZZ_Result result) {
      result.r1 = lock.readLock().tryLock();
      if (result.r1) {
        while (!writerHasTried) {
          Thread.onSpinWait();
        }
        lock.readLock().unlock(); // or else the thread's table of holds would grow without end
      }
    }

    @Actor
    public void writer(ZZ_Result result) {
      result.r2 = lock.writeLock().tryLock();
      writerHasTried = true;
    }
  }

  /** A reader sees all of an earlier writer's plain writes, and none of a later one's. */
  @JCStressTest
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE,
      desc = "Before the writer, or after it.")
  @Outcome(expect = FORBIDDEN, desc = "The reader saw half of a write.")
  @State
  public static class ReaderSeesWholeWrites {
    private final ReadWriteLock lock = newLock();
    private int first;
    private int second;

    @Actor
    public void writer() {
      lock.writeLock().lock();
      first = 1;
      second = 1;
      lock.writeLock().unlock();
    }

    @Actor
    public void reader(II_Result result) {
      lock.readLock().lock();
      result.r1 = first;
      result.r2 = second;
      lock.readLock().unlock();
    }
  }

  /**
   * The "add, then drain if tryLock succeeds" idiom: whoever is refused the write lock may rely on
   * the holder, of either lock, to see its item after unlocking.
   */
  @JCStressTest
  @Outcome(id = "false, false", expect = FORBIDDEN, desc = "The item is left behind.")
  @Outcome(expect = ACCEPTABLE, desc = "One of the two drains it.")
  @State
  public static class LoadAfterUnlockDoesNotPassIt {
    private final ReadWriteLock lock = newLock();
    private final Lock held =
        ThreadLocalRandom.current().nextBoolean() ? lock.readLock() : lock.writeLock();
    private volatile boolean added;

    @Actor
    public void holder(ZZ_Result result) {
      held.lock();
      held.unlock();
      result.r1 = added;
    }

    @Actor
    public void adder(ZZ_Result result) {
      added = true;
      result.r2 = lock.writeLock().tryLock();
      if (result.r2) {
        lock.writeLock().unlock();
      }
    }
  }
}
