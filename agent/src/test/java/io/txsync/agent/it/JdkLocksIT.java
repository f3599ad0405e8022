package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.endingsOf;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.AahtmTicketLock;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The option {@code jdk-locks}, beyond {@code ReentrantLock.lock}. */
class JdkLocksIT {
  private final StampedLock stamped = new StampedLock();
  private int count;

  static Stream<ReadWriteLock> readWriteLocks() {
    return Stream.of(
        new ReentrantReadWriteLock(),
        new ReentrantReadWriteLock(true),
        new StampedLock().asReadWriteLock());
  }

  @ParameterizedTest
  @MethodSource("readWriteLocks")
  void eachSideScoutsWhileTheOtherIsHeld(ReadWriteLock lock) throws Exception {
    assertThat(endingsBehind(lock.writeLock(), () -> increment(lock.readLock())))
        .containsExactly(UNLOCK);
    assertThat(endingsBehind(lock.readLock(), () -> increment(lock.writeLock())))
        .containsExactly(UNLOCK);
    assertThat(endingsBehind(lock.writeLock(), () -> increment(lock.writeLock())))
        .containsExactly(UNLOCK);
  }

  @ParameterizedTest
  @MethodSource("readWriteLocks")
  void readerDoesNotScoutBesideAnother(ReadWriteLock lock) throws Exception {
    assertThat(endingsBehind(lock.readLock(), () -> increment(lock.readLock()))).isEmpty();
  }

  @Test
  void stampedCallsScoutAndReturnTheirOwnStamps() throws Exception {
    for (Scouts.Action section :
        List.<Scouts.Action>of(
            () -> {
              long stamp = stamped.writeLock();
              finish(stamp);
            },
            () -> {
              long stamp = stamped.readLock();
              finish(stamp);
            },
            () -> {
              long stamp = stamped.writeLockInterruptibly();
              finish(stamp);
            },
            () -> {
              long stamp = stamped.readLockInterruptibly();
              finish(stamp);
            },
            () -> {
              long stamp = stamped.tryWriteLock(1, MINUTES);
              finish(stamp);
            },
            () -> {
              long stamp = stamped.tryReadLock(1, MINUTES);
              finish(stamp);
            })) {
      assertThat(endingsBehind(stamped.asWriteLock(), section)).containsExactly(UNLOCK);
    }
  }

  @Test
  void timedTryScoutsTheBranchInWhichItSucceeds() throws Exception {
    for (Lock lock :
        List.of(
            new ReentrantLock(), new ReentrantReadWriteLock().writeLock(), new AahtmTicketLock())) {
      Scouts.Action section =
          () -> {
            if (lock.tryLock(1, MINUTES)) {
              try {
                count++;
              } finally {
                lock.unlock();
              }
            }
          };
      assertThat(endingsBehind(lock, section)).as("%s", lock).containsExactly(UNLOCK);
    }
  }

  private void finish(long stamp) {
    if (stamp != 0) {
      count++;
      stamped.unlock(stamp);
    }
  }

  private void increment(Lock lock) {
    lock.lock();
    try {
      count++;
    } finally {
      lock.unlock();
    }
  }

  /** The section has to count once. */
  private Set<String> endingsBehind(Lock held, Scouts.Action section) throws Exception {
    return endingsOf(
        () -> {
          count = 0;
          Scouts.contend(held, Scouts.unchecked(section), () -> {});
          assertThat(count).isOne();
        });
  }
}
