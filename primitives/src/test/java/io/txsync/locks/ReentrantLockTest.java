package io.txsync.locks;

import io.txsync.stm.TxCallable;
import io.txsync.stm.TxRunnable;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Nested;

/** Runs the contract on the JDK's lock, which shows that the contract describes that lock. */
class ReentrantLockTest {
  @Nested
  class Unfair implements LockContract {
    @Override
    public TxLock newLock() {
      return new Adapter(false);
    }
  }

  @Nested
  class Fair implements LockContract, FifoContract {
    @Override
    public TxLock newLock() {
      return new Adapter(true);
    }
  }

  private static final class Adapter extends ReentrantLock implements TxLock {
    private static final long serialVersionUID = 1L;

    Adapter(boolean fair) {
      super(fair);
    }

    @Override
    public LockStats stats() {
      throw new UnsupportedOperationException();
    }

    @Override
    public void lock(Supplier<?> scout) {
      lock();
    }

    @Override
    public <T, X extends Exception> T atomic(TxCallable<T, X> body) {
      throw new UnsupportedOperationException();
    }

    @Override
    public <X extends Exception> void atomic(TxRunnable<X> body) {
      throw new UnsupportedOperationException();
    }
  }
}
