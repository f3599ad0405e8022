package io.txsync.examples.stm;

import io.txsync.collections.TxDeque;
import io.txsync.stm.Stm;
import io.txsync.stm.TxRef;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;

/**
 * Takes jobs from two queues, the urgent one first, and sleeps while both are empty. Any number of
 * threads may {@linkplain #work work} and submit.
 *
 * <p>Shutting down needs no poison pill and no interrupt: it is a third thing to wait for. Every
 * job that was accepted is handled first.
 */
public final class TwoQueueWorker<J> {
  private final BlockingQueue<J> urgent;
  private final BlockingQueue<J> routine;
  private final TxRef<Boolean> open = new TxRef<>(true);

  /** Creates queues that each hold up to {@code capacity} jobs. */
  public TwoQueueWorker(int capacity) {
    urgent = new TxDeque<>(capacity);
    routine = new TxDeque<>(capacity);
  }

  /** Waits for room in the urgent queue, or returns false on shutdown. */
  public boolean submitUrgent(J job) throws InterruptedException {
    return submit(urgent, job);
  }

  /** Waits for room in the routine queue, or returns false on shutdown. */
  public boolean submitRoutine(J job) throws InterruptedException {
    return submit(routine, job);
  }

  /** Refuses further jobs, including those whose submitters are waiting for room. */
  public void shutDown() {
    open.set(false);
  }

  /** Handles jobs on the calling thread until it is shut down and both queues are empty. */
  public void work(Consumer<? super J> handler) throws InterruptedException {
    for (Optional<J> job = next(); job.isPresent(); job = next()) {
      handler.accept(job.get()); // outside the transaction, so it runs once and may do I/O
    }
  }

  private Optional<J> next() throws InterruptedException {
    return Stm.orElse(() -> Optional.of(takeEither()), () -> awaitShutdown());
  }

  private J takeEither() throws InterruptedException {
    return Stm.orElse(() -> urgent.take(), () -> routine.take());
  }

  private Optional<J> awaitShutdown() {
    if (open.get()) {
      Stm.retry();
    }
    return Optional.empty();
  }

  private boolean submit(BlockingQueue<J> queue, J job) throws InterruptedException {
    return Stm.atomic(
        () -> {
          if (!open.get()) {
            return false;
          }
          queue.put(job); // a wait here also ends when open changes, since the block has read it
          return true;
        });
  }

  /** Shows an urgent job overtake a routine one. */
  public static void main(String[] args) throws InterruptedException {
    TwoQueueWorker<String> worker = new TwoQueueWorker<>(16);
    worker.submitRoutine("rotate the logs");
    worker.submitUrgent("answer the alarm");
    worker.shutDown();
    worker.work(System.out::println);
  }
}
