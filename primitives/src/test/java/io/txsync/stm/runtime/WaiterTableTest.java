package io.txsync.stm.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.TxLong;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.runtime.WaiterTable.Watch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** When a queue is armed. Its waiters are the test's own thread, so none acts on a signal. */
@Timeout(10)
final class WaiterTableTest {
  private final TxLong cell = new TxLong(0);
  private final Watch first = watchForChangeFrom(0);
  private final Watch second = watchForChangeFrom(0);

  @AfterEach
  void lastWatchTakesTheTableAway() {
    WaiterTable.remove(first);
    WaiterTable.remove(second);
    assertThat(Partitions.hasAttachments(cell)).isFalse();
  }

  @Test
  void writersIgnoreAQueueFromItsSignalUntilItsFirstSleepsOn() {
    assertThat(isArmed()).isTrue();
    cell.set(1);
    cell.set(0);
    assertThat(isArmed()).isFalse();

    WaiterTable.rearm(second);
    assertThat(isArmed()).isFalse();
    WaiterTable.rearm(first);
    WaiterTable.rearm(first);
    assertThat(isArmed()).isTrue();

    cell.set(1);
    assertThat(isArmed()).isFalse();
  }

  @Test
  void queueForAnotherValueIsArmedByItself() {
    cell.set(1);
    Watch later = watchForChangeFrom(1);
    assertThat(isArmed()).isTrue();
    WaiterTable.remove(later);
    assertThat(isArmed()).isFalse();
  }

  @Test
  void firstThatLeavesAnUnchangedWordArmsTheQueue() {
    cell.set(1);
    cell.set(0);
    WaiterTable.remove(first);
    assertThat(isArmed()).isTrue();
  }

  @Test
  void firstThatLeavesDuringACommitThatIgnoredTheQueueSignalsTheNext() {
    cell.set(1);
    cell.set(0);
    long version = Partitions.awaitVersion(cell);
    assertThat(Partitions.tryLock(cell, version, 1)).isTrue();
    WaiterTable.remove(first);
    Partitions.unlock(cell, version);
    assertThat(isArmed()).isFalse();
  }

  private boolean isArmed() {
    return Partitions.needsAttention(cell);
  }

  private Watch watchForChangeFrom(long value) {
    LogEntry read = new LogEntry(cell, 0, new LogEntry());
    read.bits = value;
    Watch watch = new Watch(new RetryWaiter(), read);
    WaiterTable.add(watch);
    return watch;
  }
}
