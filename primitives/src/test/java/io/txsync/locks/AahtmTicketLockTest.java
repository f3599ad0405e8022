package io.txsync.locks;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Footprint;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class AahtmTicketLockTest {
  @Test
  void scoutThatThenFindsTheLockFreeAllocatesNothing() throws Exception {
    TxLock lock = new AahtmTicketLock(false, ScoutPolicy.always());
    int rounds = 2_000; // too few for the JIT to optimize an allocation away
    long bytes =
        Footprint.bytesAllocatedBy(
            () -> {
              for (int i = 0; i < rounds; i++) {
                lock.lock(() -> 1);
                try {
                  Thread.onSpinWait();
                } finally {
                  lock.unlock();
                }
              }
            });
    assertThat(lock.stats().scouts()).isEqualTo(2L * rounds);
    assertThat(bytes).as("under the smallest object a round").isLessThan(8L * rounds);
  }

  @Nested
  class Default implements TicketContract, ScoutContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new AahtmTicketLock();
    }
  }

  @Nested
  class Fair implements TicketContract, ScoutContract, FifoContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new AahtmTicketLock(true);
    }
  }

  @Nested
  class AlwaysScouting implements TicketContract, ScoutContract {
    @Override
    public TxLock newLock() {
      return new AahtmTicketLock(false, ScoutPolicy.always());
    }
  }

  @Nested
  class ScoutingInLine implements TicketContract, ScoutContract, FifoContract {
    @Override
    public TxLock newLock() {
      return new AahtmTicketLock(true, ScoutPolicy.inLine(2, 1, 4).withMaxScouts(2));
    }
  }

  @Nested
  class WithIdleStrategy implements TicketContract, ScoutContract, IdleStrategyContract {
    @Override
    public TxLock newLock() {
      return newLock(false, YieldingIdleStrategy.INSTANCE);
    }

    @Override
    public TxLock newLock(boolean fair, IdleStrategy strategy) {
      return new AahtmTicketLock(fair, strategy);
    }
  }
}
