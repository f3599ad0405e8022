package io.txsync.stm.norec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.txsync.stm.TxLong;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.WriteLog;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.log.WriteSet;
import java.lang.reflect.Proxy;
import org.junit.jupiter.api.Test;

final class LooseCellsTest {
  private final LooseCells cells = new LooseCells(new PartitionSet());
  private final TxLong cell = new TxLong(1);
  private final ValueLog reads = new ValueLog();

  /** A commit from the cells would leave that half in the logs, for the next transaction. */
  @Test
  void attemptWhoseMoveToTheLogsWasCutShortKeepsItsWritesAndCommitsOnlyFromThere() {
    cells.tryReadBits(cell);
    cells.tryWrite(cell, 2, null);

    assertThatExceptionOfType(StackOverflowError.class)
        .isThrownBy(() -> cells.moveTo(reads, overflowingLog()));

    assertThat(cells.tryReadBits(cell).bits).isEqualTo(2);
    assertThat(cells.tryCommit()).isFalse();
    assertThat(RawMemory.loadBits(cell, 0)).isOne();
    WriteSet writes = new WriteSet();
    cells.moveTo(reads, writes);
    assertThat(writes.find(cell, 0).bits).isEqualTo(2);
    assertThat(cells.tryCommit()).as("the next attempt").isTrue();
  }

  private static WriteLog overflowingLog() {
    return (WriteLog)
        Proxy.newProxyInstance(
            WriteLog.class.getClassLoader(),
            new Class<?>[] {WriteLog.class},
            (log, method, arguments) -> {
              throw new StackOverflowError();
            });
  }
}
