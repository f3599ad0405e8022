package io.txsync.bench.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.machine.Machine;
import org.junit.jupiter.api.Test;

/** Waits that only a time-out ends, which show in virtual time on any host. */
class StallTest {
  /** With this seed a transaction starves while followers, which give way to it, are draining. */
  @Test
  void seniorTransactionUnderPhTmDoesNotWaitForThoseWhoWaitForIt() {
    Machine rock = Machine.rock();
    long cycles = new Point("deque", "phtm", rock, 16, 1, 0, true).simulation().run().cycles();
    long drainTimeOut = 1500L * rock.megahertz();
    assertThat(cycles).isLessThan(drainTimeOut);
  }
}
