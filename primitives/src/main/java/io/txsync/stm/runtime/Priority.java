package io.txsync.stm.runtime;

import io.txsync.internal.Wait;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** A starving transaction's request that the writers of some partitions wait for it. */
final class Priority extends Attachment {
  final Thread thread = Thread.currentThread();

  /** The rank: the earlier, the higher. A count would be a word that unrelated threads write. */
  final long starvingSince;

  private final CountDownLatch withdrawal = new CountDownLatch(1);

  /** Used by {@link #thread} alone. */
  private final List<Partition> partitions = new ArrayList<>();

  private volatile long leaseEnd;

  Priority(long starvingSince) {
    this.starvingSince = starvingSince;
  }

  @Override
  public boolean isLive() {
    return withdrawal.getCount() > 0;
  }

  boolean isInForce() {
    return isLive() && leaseEnd - System.nanoTime() > 0;
  }

  void extendTo(long newLeaseEnd) {
    leaseEnd = newLeaseEnd;
  }

  boolean covers(Partition partition) {
    for (Attachment attachment : Partitions.attachmentsOf(partition)) {
      if (attachment == this) {
        return true;
      }
    }
    return false;
  }

  void attachTo(Partition partition) {
    partitions.add(partition); // first, so that none is attached and then forgotten
    Partitions.attach(partition, this);
  }

  void awaitEndOfLease(Wait terms) {
    terms.await(withdrawal, leaseEnd - System.nanoTime());
  }

  void withdraw() {
    withdrawal.countDown();
    while (!partitions.isEmpty()) {
      Partitions.detachDead(partitions.remove(partitions.size() - 1));
    }
  }
}
