package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.alwaysScouting;
import static io.txsync.agent.it.Scouts.endingsOf;
import static io.txsync.agent.it.Scouts.endingsWhileHeld;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.stm.Scouting;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each shape of call scouts, with the caller's locals, and then does what it did before. */
class CallSitesIT {
  private static final String STOPPED = "stopped by the code";

  private final Lock lock = alwaysScouting();
  private int count;

  @Test
  void lockScoutsThroughAnInterfaceAndThroughItsClass() throws Exception {
    AahtmTicketLock exact = new AahtmTicketLock(true, ScoutPolicy.always());
    assertThat(endingsOf(() -> increment(lock))).containsExactly(UNLOCK);
    assertThat(
            endingsOf(
                () -> {
                  exact.lock();
                  try {
                    count++;
                  } finally {
                    exact.unlock();
                  }
                }))
        .containsExactly(UNLOCK);
  }

  @Test
  void lockInterruptiblyScoutsAndTheSectionTakesEffectOnce() throws Exception {
    assertThat(
            endingsOf(
                () -> {
                  count = 0;
                  lock.lockInterruptibly();
                  try {
                    count++;
                  } finally {
                    lock.unlock();
                  }
                }))
        .containsExactly(UNLOCK);
    assertThat(count).isOne();
  }

  @Test
  void awaitScoutsToTheNextAwaitThroughItsClassAndItsSuperclass() throws Exception {
    AahtmBarrier exact = new AahtmBarrier(2);
    CyclicBarrier barrier = exact;
    Set<String> endings = new HashSet<>();
    while (!endings.containsAll(Set.of("reached a wait", "returned from the method"))) {
      endings.addAll(
          endingsOf(
              () -> {
                count = 0;
                FutureTask<Integer> other =
                    new FutureTask<>(
                        () -> {
                          int first = barrier.await();
                          count++;
                          return first + exact.await();
                        });
                new Thread(other).start();
                int indices = 0;
                for (int round = 0; round < 2; round++) {
                  while (barrier.getNumberWaiting() == 0) {
                    Thread.sleep(1);
                  }
                  Thread.sleep(1);
                  indices += barrier.await();
                }
                assertThat(indices + other.get()).isEqualTo(2);
                assertThat(count).isOne();
              }));
    }
  }

  @Test
  void codeCanTellThatItIsScoutingAndStop() throws Exception {
    assertThat(Scouts.endingsOfScoutOnly(Scouting::stop)).containsExactly(STOPPED);
  }

  @Test
  void scoutGetsLocalsOfEveryType() throws Exception {
    assertThat(
            endingsOf(
                () -> withLocals(1L << 40, true, 0.5, 'x', 1.5f, (byte) -3, null, new int[] {7})))
        .containsExactly(STOPPED);
  }

  private void withLocals(
      long wide,
      boolean flag,
      double real,
      char letter,
      float single,
      byte small,
      Object none,
      int[] array) {
    lock.lock();
    try {
      if (wide == 1L << 40
          && flag
          && real == 0.5
          && letter == 'x'
          && single == 1.5f
          && small == -3
          && none == null
          && array[0] == 7) {
        Scouting.stop();
      }
    } finally {
      lock.unlock();
    }
  }

  @Test
  void callInAHandlerScouts() throws Exception {
    assertThat(
            endingsOf(
                () -> {
                  try {
                    count = Integer.parseInt("none");
                  } catch (NumberFormatException e) {
                    lock.lock();
                    try {
                      count = e.getMessage().length();
                    } finally {
                      lock.unlock();
                    }
                  }
                }))
        .containsExactly(UNLOCK);
  }

  @Test
  void callInAConstructorScouts() throws Exception {
    class Ticket {
      final int number;

      Ticket() {
        lock.lock();
        try {
          number = ++count;
        } finally {
          lock.unlock();
        }
      }
    }
    assertThat(endingsOf(() -> assertThat(new Ticket().number).isEqualTo(count)))
        .containsExactly(UNLOCK);
  }

  @Test
  void operandsUnderTheCallSurviveIt() throws Exception {
    assertThat(endingsOf(() -> assertThat(sumAcrossALock(1L << 40, 0)).isEqualTo((1L << 40) + 5)))
        .containsExactly(UNLOCK);
  }

  @SuppressWarnings("LockNotBeforeTry") // with a try, javac would spill the operands to locals
  private long sumAcrossALock(long operand, int choice) {
    return operand
        + switch (choice) {
          case 0 -> {
            lock.lock();
            lock.unlock();
            yield 5;
          }
          default -> 0;
        };
  }

  @Test
  void callAmongAConstructorsArgumentsIsLeftAloneAndReported() throws Exception {
    AahtmBarrier barrier = new AahtmBarrier(1);
    assertThat(new AtomicInteger(barrier.await())).hasValue(0);
    assertThat(LiveReport.text()).containsPattern("callAmong.*untouched, inside the arguments");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void contendedReentrantLockScouts(boolean fair) throws Exception {
    assertThat(endingsWhileHeld(() -> new ReentrantLock(fair), this::increment))
        .containsExactly(UNLOCK);
  }

  @Test
  void subclassScoutsAndSeesOnlyTheCallsThatTheProgramMakes() throws Exception {
    assertThat(
            endingsOf(
                () -> {
                  RecordingLock recording = new RecordingLock();
                  Scouts.contend(recording, () -> increment(recording), () -> {});
                  assertThat(recording.calls).hasToString("lock ");
                }))
        .containsExactly(UNLOCK);
  }

  @SuppressWarnings("serial")
  private static final class RecordingLock extends ReentrantLock {
    final StringBuilder calls = new StringBuilder();

    @Override
    public void lock() {
      calls.append("lock ");
      super.lock();
    }

    @Override
    public boolean isLocked() {
      calls.append("isLocked ");
      return super.isLocked();
    }

    @Override
    public boolean isHeldByCurrentThread() {
      calls.append("isHeldByCurrentThread ");
      return super.isHeldByCurrentThread();
    }
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadsScoutAndLoseNoUpdate() throws Exception {
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    try {
      assertThat(
              endingsOf(
                  () -> {
                    count = 0;
                    for (Future<Object> result :
                        threads.invokeAll(
                            Collections.nCopies(1000, Executors.callable(() -> increment(lock))))) {
                      result.get();
                    }
                    assertThat(count).isEqualTo(1000);
                  }))
          .containsExactly(UNLOCK);
    } finally {
      threads.shutdown();
    }
  }

  private void increment(Lock guard) {
    guard.lock();
    try {
      count++;
    } finally {
      guard.unlock();
    }
  }
}
