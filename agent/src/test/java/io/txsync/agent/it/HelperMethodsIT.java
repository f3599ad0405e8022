package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.alwaysScouting;
import static io.txsync.agent.it.Scouts.endingsOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Scouting;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** A lock that is taken in a helper method, or by a guard, scouts the caller's section. */
@SuppressWarnings({"LockNotBeforeTry", "try"})
class HelperMethodsIT {
  private static HelperMethodsIT current;

  private Lock lock = alwaysScouting();
  private int count;

  private static final class Guard implements AutoCloseable {
    private final Lock held;

    Guard(Lock lock) {
      held = lock;
      lock.lock();
    }

    static Guard of(Lock lock) {
      return new Guard(lock);
    }

    @Override
    public void close() {
      held.unlock();
    }
  }

  @Test
  void helperMethodsCallerScoutsToTheUnlock() throws Exception {
    assertThat(endingsOfOne(this::incrementAfterHelper)).containsExactly(UNLOCK);
    assertThat(LiveReport.text())
        .containsPattern(
            "IT.acquire:\\d+ lock.*\\R=> does not scout: it returns with the lock held");
  }

  @Test
  void guardsConstructorAndFactoryScoutTheBlockOfTheirResource() throws Exception {
    Scouts.Action constructed =
        () -> {
          try (Guard guard = new Guard(lock)) {
            count++;
          }
        };
    Scouts.Action made =
        () -> {
          try (Guard guard = Guard.of(lock)) {
            count++;
          }
        };
    assertThat(endingsOfOne(constructed)).containsExactly(UNLOCK);
    assertThat(endingsOfOne(made)).containsExactly(UNLOCK);
  }

  @Test
  void scoutHasTheCallersLocalsThoughABranchLiesInTheGuardsArguments() throws Exception {
    assertThat(endingsOfOne(() -> stopIf(7, 1L << 40))).containsExactly("stopped by the code");
  }

  @Test
  void callerScoutsOnlyOnceTheHelperHasFoundItsLockBusy() throws Exception {
    lock = new ReentrantLock();
    endingsOfOne(this::incrementAfterHelper); // uses up what another test has signalled
    assertThat(endingsOfOne(this::incrementAfterHelper)).isEmpty();
    assertThat(
            endingsOf(
                () -> {
                  Scouts.contend(lock, this::incrementAfterHelper, () -> {});
                  incrementAfterHelper();
                }))
        .containsExactly(UNLOCK);
  }

  @Test
  void statementMayStartWithACallThatIsASiteItself() throws Exception {
    setCurrent(this);
    Scouts.Action section =
        () -> {
          current().acquire();
          try {
            count++;
          } finally {
            release();
          }
        };
    assertThat(endingsOfOne(section)).containsExactly(UNLOCK);
  }

  private static synchronized void setCurrent(HelperMethodsIT test) {
    current = test;
  }

  private static synchronized HelperMethodsIT current() {
    return current;
  }

  private void stopIf(int small, long wide) {
    while (count == 0) {
      try (Guard guard = new Guard(small > 0 ? lock : null)) {
        count++;
        if (small == 7 && wide == 1L << 40) {
          Scouting.stop();
        }
      }
    }
  }

  private void incrementAfterHelper() {
    acquire();
    try {
      count++;
    } finally {
      release();
    }
  }

  private void acquire() {
    lock.lock();
  }

  private void release() {
    lock.unlock();
  }

  /** The section has to count once. Its first call tells the later ones that the lock is busy. */
  private Set<String> endingsOfOne(Scouts.Action section) throws Exception {
    Scouts.Action once =
        () -> {
          count = 0;
          section.run();
          assertThat(count).isOne();
        };
    once.run();
    return endingsOf(once);
  }
}
