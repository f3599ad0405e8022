package io.txsync.locks;

import org.junit.jupiter.api.Nested;

class TatasLocksTest {
  @Nested
  class Plain implements TxLockContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new TatasLock();
    }
  }

  @Nested
  class Priority implements TxLockContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new PriorityTatasLock();
    }
  }

  @Nested
  class Scouting implements TxLockContract, ScoutContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new AahtmTatasLock();
    }
  }

  @Nested
  class ScoutingWithPriority implements TxLockContract, ScoutContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new AahtmPriorityTatasLock();
    }
  }
}
