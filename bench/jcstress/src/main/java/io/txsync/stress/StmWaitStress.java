package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/** Transactions that wait, or make others wait. A lost wake-up hangs an actor. */
public final class StmWaitStress {
  /** A retry polls for some 16 microseconds, and the race is with what it does next. */
  private static final long SWEEP_MICROS = 30;

  private StmWaitStress() {}

  /** The write comes before, during or after the waiter's steps towards parking. */
  @JCStressTest
  @Outcome(
      id = {"1", "2"},
      expect = ACCEPTABLE,
      desc = "Woken by a single write, or by a transaction.")
  @Outcome(expect = FORBIDDEN, desc = "The retry returned.")
  @State
  public static class RetryMissesNoWrite {
    private final TxInt cell = new TxInt(0);
    private final Cue retrying = new Cue();

    @Actor
    public void waiter(I_Result result) {
      result.r1 =
          Stm.atomic(
              () -> {
                int seen = cell.get();
                retrying.give();
                if (seen == 0) {
                  Stm.retry();
                }
                return seen;
              });
    }

    @Actor
    public void writer() {
      retrying.await();
      Cue.dawdle(SWEEP_MICROS);
      if (Cue.nanosUpTo(1) % 2 == 0) {
        cell.set(1);
      } else {
        Stm.atomic(() -> cell.set(2));
      }
    }
  }

  /** The results are the runs of the body, what it read, and the cell's last value. */
  @JCStressTest
  @Outcome(
      id = {"1, 0, 11", "1, 10, 11"},
      expect = ACCEPTABLE,
      desc = "The writer came after or before.")
  @Outcome(expect = FORBIDDEN, desc = "The writer got in during the body.")
  @State
  public static class IrrevocableExcludesARacingWriter {
    private final TxInt cell = new TxInt(0);
    private final Cue soleReady = new Cue();
    private final Cue writerReady = new Cue();

    @Actor
    public void sole(III_Result result) {
      soleReady.give();
      writerReady.await();
      Cue.dawdle(1);
      Stm.irrevocable(
          () -> {
            result.r1++;
            result.r2 = cell.get();
            cell.set(result.r2 + 1);
          });
    }

    @Actor
    public void writer() {
      writerReady.give();
      soleReady.await();
      Cue.dawdle(1);
      if (Cue.nanosUpTo(1) % 2 == 0) {
        cell.add(10);
      } else {
        Stm.atomic(() -> cell.add(10));
      }
    }

    @Arbiter
    public void last(III_Result result) {
      result.r3 = cell.get();
    }
  }
}
