package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.stm.runtime.Scouts;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.Z_Result;

/** The short cut by which a lock knows that its caller is no scout. */
public final class ScoutStress {
  private ScoutStress() {}

  /** A scout starts while another thread concludes that there are none. */
  @JCStressTest
  @Outcome(id = "true", expect = ACCEPTABLE, desc = "Known as a scout.")
  @Outcome(expect = FORBIDDEN, desc = "It would have taken locks for real.")
  @State
  public static class ScoutIsNeverOverlooked {
    @Actor
    public void scout(Z_Result result) {
      Cue.dawdle(1);
      Scouts.run(
          () -> {
            Cue.dawdle(1);
            result.r1 = Scouts.isActive();
            return true;
          },
          Scouts.TO_THE_END);
    }

    @Actor
    public void closer() {
      Cue.dawdle(2);
      Scouts.expectNone();
    }
  }
}
