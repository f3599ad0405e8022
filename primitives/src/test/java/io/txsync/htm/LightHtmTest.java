package io.txsync.htm;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.RETRY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.stm.TxIntArray;
import io.txsync.testing.Worker;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The light back end where no simulator listens, so single accesses take their fast paths. */
class LightHtmTest {
  private final Htm htm = Htm.light(3, 2);
  private final TxIntArray array = new TxIntArray(8);

  private int race(Runnable theirs) {
    return htm.begin(
        () -> {
          array.set(2, array.get(0) + 1);
          try {
            Worker.run(theirs::run).join();
          } catch (InterruptedException e) {
            throw new AssertionError(e);
          }
        });
  }

  @Test
  void readsCountEachTime() {
    assertThat(htm.begin(() -> IntStream.range(0, 3).forEach(i -> array.get(0))))
        .isEqualTo(COMMITTED);
    assertThat(htm.begin(() -> IntStream.range(0, 4).forEach(i -> array.get(0))))
        .isEqualTo(CAPACITY);
  }

  @Test
  void writtenWordsCountOnce() {
    assertThat(htm.begin(() -> IntStream.range(0, 9).forEach(i -> array.set(i % 2, 1))))
        .isEqualTo(COMMITTED);
    assertThat(htm.begin(() -> IntStream.range(0, 3).forEach(i -> array.set(i, 2))))
        .isEqualTo(CAPACITY);
    assertThat(array.get(0)).isEqualTo(1);
  }

  @Test
  void conflictsAreByWordAndByValue() {
    assertThat(race(() -> array.set(1, 5))).isEqualTo(COMMITTED);
    assertThat(race(() -> array.set(0, 0))).isEqualTo(COMMITTED);
    assertThat(race(() -> array.set(0, 5))).isEqualTo(CONFLICT | RETRY);
  }

  @Test
  void endlessNontransactionalPollingIsEnded() {
    assertThat(
            htm.begin(
                () -> {
                  while (htm.loadNonTransactionally(() -> array.get(0)) == 0) {
                    Thread.onSpinWait();
                  }
                }))
        .isZero();
  }

  @Test
  void negativeLimitIsRejectedByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Htm.light(-1, 0))
        .withMessageContaining("maxReads");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Htm.light(0, -1))
        .withMessageContaining("maxWrites");
  }
}
