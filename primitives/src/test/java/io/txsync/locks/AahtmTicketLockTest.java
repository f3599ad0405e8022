package io.txsync.locks;

import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.junit.jupiter.api.Nested;

class AahtmTicketLockTest {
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
