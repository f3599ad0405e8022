package io.txsync.barriers;

import java.util.concurrent.CyclicBarrier;

/** Runs the contract on the JDK's barrier, which shows that the contract describes that barrier. */
class CyclicBarrierTest implements BarrierContract {
  @Override
  public CyclicBarrier newBarrier(int parties) {
    return new CyclicBarrier(parties);
  }

  @Override
  public CyclicBarrier newBarrier(int parties, Runnable action) {
    return new CyclicBarrier(parties, action);
  }
}
