package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Thread.getId} is not final, and a subclass may mean something else by it. */
final class ThreadIdTest {
  private final TxInt cell = new TxInt(0);

  @ParameterizedTest
  @ValueSource(longs = {-7, 0, Long.MIN_VALUE, Long.MAX_VALUE})
  void blockRollsBackThoughTheIdChangesInsideIt(long id) throws Exception {
    AtomicLong ownId = new AtomicLong(id);

    start(
            ownId,
            () -> {
              Scouting.run(cell::get);
              Stm.atomic(() -> cell.add(1));
              Rollback.after(
                  () -> {
                    for (int i = 0; i < 2_000; i++) {
                      ownId.incrementAndGet();
                      cell.add(1);
                    }
                  });
            })
        .join();

    assertThat(cell.get()).isOne();
  }

  @Test
  void threadsWithOneIdHaveATransactionEach() throws Exception {
    AtomicLong sharedId = new AtomicLong(Thread.currentThread().getId());
    TxInt theirs = new TxInt(0);

    Rollback.after(
        () -> {
          cell.set(1);
          Others.run(() -> start(sharedId, () -> theirs.set(cell.get() + 10)).join());
        });

    assertThat(theirs.get()).isEqualTo(10);
    assertThat(cell.get()).isZero();
  }

  private static CompletableFuture<Void> start(AtomicLong id, Runnable work) {
    return CompletableFuture.runAsync(
        work,
        task ->
            new Thread(task) {
              @Override
              public long getId() {
                return id.get();
              }
            }.start());
  }
}
