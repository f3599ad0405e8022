package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.ReadWriteSubject.Side;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a fair read-write lock adds. */
@SuppressWarnings("LockNotBeforeTry")
interface FairReadWriteContract extends ReadWriteContract, FifoContract {
  @ParameterizedTest
  @EnumSource
  default void readersAndWritersEnterInOrderOfArrival(Side last) throws Exception {
    List<Side> arrivals = List.of(Side.READ, Side.READ, Side.WRITE, Side.READ, Side.WRITE);
    for (Acquire acquire : Acquire.values()) {
      ReadWriteSubject lock = newSubject();
      Queue<Side> entries = new ConcurrentLinkedQueue<>();
      lock.writeLock().lock();
      for (Side side : arrivals) {
        enqueue(side.of(lock), () -> acquire.around(side.of(lock), () -> entries.add(side)));
      }
      lock.writeLock().unlock();
      acquire.around(last.of(lock), () -> assertThat(entries).containsExactlyElementsOf(arrivals));
    }
  }
}
