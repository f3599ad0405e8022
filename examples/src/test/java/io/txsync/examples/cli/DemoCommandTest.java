package io.txsync.examples.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class DemoCommandTest {
  @Test
  void showsProgressThenEachProgramsRatioAndWorkload() {
    Outcome outcome = demo(Swaps.TXSYNC);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.err().lines()).hasSize(5).allMatch(line -> line.endsWith(". correct"));
    assertThat(outcome.out())
        .containsPattern("index .*AahtmTicketLock .*\\dx")
        .containsPattern("snapshot .*Stm.snapshot .*\\dx")
        .contains("MapBench 80/10/10", "MapBench 0/50/50")
        .containsPattern("solver .*AahtmBarrier .*\\dx")
        .containsPattern("transfers .*TxHashMap .*\\dx")
        .contains("10,000 entries", "4,096 rows in 46 levels", "200 customers", "Threads: 3");
  }

  @Test
  void barrierThatLetsAThreadRunAheadFailsTheDemo() {
    assertWrong(demo(Faults.barrierThatNeverWaits()), "solver: with a fault: row");
  }

  @Test
  void transferSeenHalfDoneFailsTheDemo() {
    assertWrong(demo(Faults.transfersThatAreNotAtomic()), "transfers: with a fault: an audit");
  }

  @Test
  void lostTransferFailsTheDemo() {
    assertWrong(demo(Faults.transfersThatGetLost()), "transfers: with a fault: customer");
  }

  @Test
  void lockThatThrowsFailsTheDemo() {
    @SuppressWarnings("serial")
    class NeverLocked extends ReentrantLock {
      @Override
      public void lock() {}
    }
    Swaps ours = new Swaps("a fault", NeverLocked::new, Swaps.JDK.barrier(), Swaps.JDK.bank());
    Outcome outcome = Outcome.of(ours, "demo", "--small", "--threads", "1");
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("IllegalMonitorStateException");
  }

  @Test
  void oneLostInsertionIsAWrongIndex() {
    AtomicBoolean loseNext = new AtomicBoolean();
    @SuppressWarnings("serial")
    class LossyTree extends TreeMap<Integer, Integer> {
      @Override
      public Integer putIfAbsent(Integer key, Integer value) {
        return !containsKey(key) && loseNext.getAndSet(false)
            ? null
            : super.putIfAbsent(key, value);
      }
    }
    Trial trial =
        new IndexTrial(new LossyTree(), 1_000, 1_000, 2).of(IndexProgram.WRITTEN_SCOUT, 0);
    loseNext.set(true);
    assertThatThrownBy(() -> trial.run(Swaps.TXSYNC)).isInstanceOf(WrongResultException.class);
  }

  @Test
  void reportThatSeesHalfATransferIsWrong() {
    assertThatThrownBy(
            () -> {
              while (true) {
                new ReportTrial(100, 20_000, 3).run(Faults.transfersThatAreNotAtomic());
              }
            })
        .hasMessageContaining("a report is off");
  }

  @Test
  void helpNamesTheOptions() {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "demo", "--help");
    assertThat(outcome.status()).isZero();
    assertThat(outcome.out()).contains("Usage: txsync demo", "--threads", "--small");
  }

  private static Outcome demo(Swaps ours) {
    return Outcome.of(ours, "demo", "--small", "--threads", "3");
  }

  private static void assertWrong(Outcome outcome, String problem) {
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("txsync: wrong result: " + problem);
    assertThat(outcome.out()).isEmpty();
  }
}
