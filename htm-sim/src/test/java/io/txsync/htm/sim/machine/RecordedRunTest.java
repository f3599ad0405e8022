package io.txsync.htm.sim.machine;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.time.Duration;
import jdk.jfr.Recording;
import org.junit.jupiter.api.Test;

class RecordedRunTest {
  static final class Contending implements Program {
    private final TxLock lock = new TicketLock();
    private final TxInt counter = new TxInt(0);

    @Override
    public void run(int core) {
      while (Core.isRunning()) {
        Stm.atomic(() -> counter.set(counter.get() + 1));
        lock.atomic(() -> counter.add(1));
        Core.completeOperation();
      }
    }
  }

  @Test
  void flightRecordingOfTheHostDoesNotChangeARun() {
    Simulation simulation =
        Simulation.of(Contending.class).on(Machine.broadwell(), 4).measuring(20, 200);
    Result unrecorded = simulation.run();
    try (Recording recording = new Recording()) {
      recording.enable("txsync.LockWait").withThreshold(Duration.ZERO);
      recording.start();
      assertThat(simulation.run()).isEqualTo(unrecorded);
    }
  }
}
