package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.TxInt;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** An elided increment never falls between a holder's read and its write. */
@JCStressTest
@Outcome(
    id = {"1, 2", "2, 1"},
    expect = ACCEPTABLE,
    desc = "One after the other.")
@Outcome(expect = FORBIDDEN, desc = "The section committed while the lock was held.")
@State
public class ElisionStress {
  private static final RetryPolicy POLICY = RetryPolicy.fixed(2).withoutLemmingWait();

  private final TxLock lock = elide(LockKind.any().newLock());
  private final TxInt count = new TxInt(0);

  @Actor
  public void elided(II_Result result) {
    result.r1 = lock.atomic(() -> increment());
  }

  @Actor
  public void holder(II_Result result) {
    lock.lock();
    try {
      result.r2 = increment();
    } finally {
      lock.unlock();
    }
  }

  private int increment() {
    int next = count.get() + 1;
    count.set(next);
    return next;
  }

  private static TxLock elide(TxLock fallback) {
    return switch (ThreadLocalRandom.current().nextInt(3)) {
      case 0 -> new EagerSubscriptionLock(POLICY, fallback);
      case 1 -> new LazySubscriptionLock(POLICY, fallback);
      default -> LazySubscriptionLock.sandboxed(POLICY, fallback, Htm.light());
    };
  }
}
