package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.testing.Footprint;
import io.txsync.testing.Worker;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What a thread reuses from call to call must not keep a map's contents alive. */
class ScratchRetentionTest {
  @FunctionSubject.OnAllMaps
  void workerThatWaitsForItsNextJobLetsGoOfTheLastOnesValues(FunctionSubject subject)
      throws Exception {
    assertCollectedWhileAWorkerWaits(() -> mergeIntoAMapOfItsOwn(subject));
  }

  @FunctionSubject.OnAllMaps
  void soDoesOneThatHasSteppedOutsideATransactionForThem(FunctionSubject subject) throws Exception {
    assertCollectedWhileAWorkerWaits(
        () -> Stm.atomic(() -> Stm.outside(() -> mergeIntoAMapOfItsOwn(subject))));
  }

  private static void assertCollectedWhileAWorkerWaits(Supplier<Reference<Object>> job)
      throws Exception {
    BlockingDeque<String> jobs = new TxDeque<>();
    CompletableFuture<Reference<Object>> merged = new CompletableFuture<>();
    Worker<Void> worker =
        Worker.run(
            () -> {
              merged.complete(job.get());
              jobs.take();
            });
    Reference<Object> value = merged.get();
    worker.awaitParked();
    Footprint.awaitCollected(List.of(value));
    jobs.add("done");
    worker.join();
  }

  private static Reference<Object> mergeIntoAMapOfItsOwn(FunctionSubject subject) {
    Map<Long, Object> map = subject.empty();
    Object value = new Object();
    map.merge(FunctionSubject.KEY, value, (old, given) -> given);
    return new WeakReference<>(value);
  }
}
