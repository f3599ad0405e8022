package io.txsync.locks;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import org.junit.jupiter.api.Nested;

class ElidingLocksTest {
  @Nested
  class Hle implements TxLockContract {
    @Override
    public TxLock newLock() {
      return new HleLock();
    }
  }

  @Nested
  class Eager implements TxLockContract {
    @Override
    public TxLock newLock() {
      return new EagerSubscriptionLock();
    }
  }

  @Nested
  class Lazy implements TxLockContract {
    @Override
    public TxLock newLock() {
      return new LazySubscriptionLock();
    }
  }

  @Nested
  class Sandboxed implements TxLockContract {
    @Override
    public TxLock newLock() {
      return LazySubscriptionLock.sandboxed(RetryPolicy.fixed(3), new TatasLock(), Htm.light());
    }
  }

  @Nested
  class OverAFairScoutingLock implements TxLockContract, FifoContract {
    @Override
    public TxLock newLock() {
      return new EagerSubscriptionLock(RetryPolicy.fixed(10), new AahtmTicketLock(true));
    }
  }
}
