package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.stm.Snzi;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZZ_Result;

/** The ordering of a {@link Snzi}'s arrivals and queries. */
public final class SnziStress {
  private SnziStress() {}

  /**
   * The reader-writer handshake of the class's example. The writer first passes through as a reader
   * itself, so that its departure races with the other's arrival.
   */
  @JCStressTest
  @Outcome(
      id = {"true, false, true", "false, true, true", "false, false, true"},
      expect = ACCEPTABLE,
      desc = "One at most goes ahead.")
  @Outcome(expect = FORBIDDEN, desc = "Both went ahead, or the reader's arrival was lost.")
  @State
  public static class ReaderAndWriterNeverMissEachOther {
    private final Snzi readers = new Snzi();
    private volatile boolean writing;

    @Actor
    public void reader(ZZZ_Result result) {
      readers.arrive();
      result.r1 = !writing;
    }

    @Actor
    public void writer(ZZZ_Result result) {
      readers.arrive().depart();
      writing = true;
      result.r2 = !readers.isNonZero();
    }

    @Arbiter
    public void afterwards(ZZZ_Result result) {
      result.r3 = readers.isNonZero();
    }
  }
}
