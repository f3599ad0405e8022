package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.sim.Others.elsewhere;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.TxInt;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Signatures, and the unbounded transactions that they allow. */
class FlexTmProfileTest {
  private final List<TxInt> cells = Stream.generate(() -> new TxInt(0)).limit(2000).toList();

  private static int readWhileWritten(int signatureBits, List<TxInt> read, TxInt written) {
    return new CacheLineHtm(HtmProfile.flexTm().toBuilder().signatureBits(signatureBits).build())
        .begin(
            () -> {
              read.forEach(TxInt::get);
              elsewhere(() -> written.set(1));
            });
  }

  @Test
  void fullSignatureReportsAConflictThatIsNotThere() {
    assertThat(readWhileWritten(64, cells, new TxInt(0))).isNotEqualTo(COMMITTED);
    assertThat(readWhileWritten(0, cells, new TxInt(0))).isEqualTo(COMMITTED);
  }

  @Test
  void sparseSignatureSparesAnUnrelatedWrite() {
    assertThat(readWhileWritten(2048, cells.subList(0, 1), new TxInt(0))).isEqualTo(COMMITTED);
  }

  @Test
  void signatureMissesNoConflict() {
    List<TxInt> read = cells.subList(0, 50);
    assertThat(read.stream().map(cell -> readWhileWritten(2048, read, cell)))
        .doesNotContain(COMMITTED);
  }

  @Test
  void flexTmCommitsWhatOverflowsTsx() {
    Runnable writeAll = () -> cells.forEach(cell -> cell.set(1));
    assertThat(new CacheLineHtm(HtmProfile.tsx()).begin(writeAll)).isEqualTo(CAPACITY);
    assertThat(new CacheLineHtm(HtmProfile.flexTm()).begin(writeAll)).isEqualTo(COMMITTED);
  }
}
