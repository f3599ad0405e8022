package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.txsync.stm.Scouting;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each policy and knob, judged by who scouts and how often. */
@SuppressWarnings("LockNotBeforeTry")
class ScoutPolicyTest {
  @ParameterizedTest(name = "fair: {0}")
  @ValueSource(booleans = {false, true})
  void adaptiveNeverScoutsAnUncontendedLock(boolean fair) {
    assertThat(scoutsInUncontendedUse(new AahtmTicketLock(fair), 1_000)).isZero();
  }

  @Test
  void adaptiveScoutsOnceBeforeQueueing() throws Exception {
    assertThat(scoutsByPlace(new AahtmTicketLock())).containsExactly(1, 1, 1, 1, 1);
  }

  @Test
  void adaptiveScoutsOnlyNearTheFrontOfAFairLine() throws Exception {
    assertThat(scoutsByPlace(new AahtmTicketLock(true))).containsExactly(1, 1, 0, 0, 0);
  }

  @Test
  void adaptiveScoutsAheadWhileContendedAndStopsAfterwards() throws Exception {
    TxLock lock = new AahtmTicketLock();
    scoutsByPlace(lock);
    assertThat(scoutsInUncontendedUse(lock, 1)).isOne();
    Eventually.until("scouting stops", () -> scoutsInUncontendedUse(lock, 1_000) == 0);
  }

  @ParameterizedTest(name = "fair: {0}")
  @ValueSource(booleans = {false, true})
  void alwaysScoutsOnceForEachAcquisition(boolean fair) throws Exception {
    TxLock lock = new AahtmTicketLock(fair, ScoutPolicy.always());
    assertThat(scoutsInUncontendedUse(lock, 100)).isEqualTo(100);
    assertThat(scoutsByPlace(lock)).containsExactly(1, 1, 1, 1, 1);
  }

  @Test
  void paperScoutsFourTimesFromTheSecondAndThirdPlaces() throws Exception {
    TxLock lock = new AahtmTicketLock(true, ScoutPolicy.paper());
    assertThat(scoutsInUncontendedUse(lock, 100)).isZero();
    assertThat(scoutsByPlace(lock)).containsExactly(0, 4, 4, 0, 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 | 1 | 2 | [1, 0, 0, 0, 0]",
        "3 | 3 | 5 | [0, 0, 3, 3, 0]",
        "2 | 1 | 2147483647 | [2, 2, 2, 2, 2]"
      })
  void inLineScoutsAsOftenAndWhereItIsTold(int tries, int min, int max, String expected)
      throws Exception {
    assertThat(scoutsByPlace(new AahtmTicketLock(false, ScoutPolicy.inLine(tries, min, max))))
        .hasToString(expected);
  }

  @Test
  void sleeperIsWokenToScoutWhenItComesInRange() throws Exception {
    TxLock lock = new AahtmTicketLock(true, ScoutPolicy.inLine(1, 1, 2));
    Gate section = new Gate();
    AtomicInteger runs = new AtomicInteger();
    lock.lock();
    Worker<Void> first = enqueue(lock, () -> Acquire.SCOUTING.around(lock, section::pass));
    Worker<Void> second = enqueue(lock, () -> lock.lock(runs::incrementAndGet));
    second.awaitParked();
    assertThat(runs).hasValue(0);
    lock.unlock();
    Eventually.until("the second waiter scouts", () -> runs.get() == 1);
    section.open();
    first.join();
    second.join();
  }

  @Test
  void threadsBeyondMaxScoutsSkipTheirsUntilAPlaceIsFree() throws Exception {
    TxLock lock = new AahtmTicketLock(false, ScoutPolicy.always().withMaxScouts(2));
    Gate scouting = new Gate();
    Crowd scouts =
        Crowd.start(
            2,
            id -> {
              lock.lock(
                  () -> {
                    scouting.pass();
                    throw new IllegalStateException();
                  });
              lock.unlock();
            });
    scouting.awaitArrivals(2);
    assertThat(scoutsInUncontendedUse(lock, 10)).isZero();
    scouting.open();
    scouts.join();
    assertThat(scoutsInUncontendedUse(lock, 10)).isEqualTo(10);
  }

  @Test
  void knobsOutOfRangeAreRejectedByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ScoutPolicy.inLine(0, 1, 2))
        .withMessage("tries must be at least 1, not 0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ScoutPolicy.inLine(1, 0, 2))
        .withMessageStartingWith("minDistance");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ScoutPolicy.inLine(1, 2, 2))
        .withMessageStartingWith("maxDistance");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ScoutPolicy.inLine(1, Integer.MAX_VALUE, Integer.MAX_VALUE))
        .withMessageStartingWith("maxDistance");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ScoutPolicy.always().withMaxScouts(0))
        .withMessageStartingWith("maxScouts");
    assertThatNullPointerException()
        .isThrownBy(() -> new AahtmTicketLock(true, (ScoutPolicy) null));
  }

  @Test
  void policiesAreValuesThatPrintAsTheCallsThatMakeThem() {
    assertThat(ScoutPolicy.paper())
        .isEqualTo(ScoutPolicy.inLine(4, 2, 4))
        .hasSameHashCodeAs(ScoutPolicy.inLine(4, 2, 4))
        .isNotEqualTo(ScoutPolicy.paper().withMaxScouts(1))
        .hasToString("inLine(4, 2, 4)");
    assertThat(ScoutPolicy.always().withMaxScouts(3)).hasToString("always().withMaxScouts(3)");
    assertThat(ScoutPolicy.adaptive()).isNotEqualTo(ScoutPolicy.always()).hasToString("adaptive()");
  }

  static int scoutsInUncontendedUse(TxLock lock, int acquisitions) {
    AtomicInteger runs = new AtomicInteger();
    for (int i = 0; i < acquisitions; i++) {
      lock.lock(runs::incrementAndGet);
      lock.unlock();
    }
    return runs.get();
  }

  /** How often each of five waiters has scouted by the time that all of them sleep. */
  static List<Integer> scoutsByPlace(TxLock lock) throws Exception {
    List<AtomicInteger> runs = Stream.generate(AtomicInteger::new).limit(5).toList();
    List<Worker<Void>> waiters = new ArrayList<>();
    lock.lock();
    for (AtomicInteger count : runs) {
      waiters.add(
          enqueue(
              lock,
              () -> {
                lock.lock(count::incrementAndGet);
                lock.unlock();
              }));
    }
    Worker.awaitIdle(waiters);
    List<Integer> counts = runs.stream().map(AtomicInteger::get).toList();
    lock.unlock();
    for (Worker<Void> waiter : waiters) {
      waiter.join();
    }
    return counts;
  }

  @Test
  void scoutInTheLineEndsOnceItHoldsOthersUp() throws Exception {
    TxLock lock = new AahtmTicketLock(true);
    CountDownLatch scouting = new CountDownLatch(1);
    lock.lock();
    Worker<Void> scout =
        Worker.run(
            () -> {
              lock.lock(
                  () -> {
                    scouting.countDown();
                    while (true) {
                      LockSupport.parkNanos(20_000_000); // its steps would last five minutes
                      Scouting.checkpoint();
                    }
                  });
              lock.unlock();
            });
    scouting.await();
    lock.unlock();
    assertThat(lock.tryLock(40, TimeUnit.SECONDS)).isTrue();
    lock.unlock();
    scout.join();
  }
}
