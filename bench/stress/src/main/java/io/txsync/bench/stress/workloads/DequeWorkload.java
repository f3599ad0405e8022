package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.collections.TxDeque;
import io.txsync.stm.Stm;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes a token from a pool, sends it through a narrow pipe, and returns the one that comes out.
 * There are fewer tokens than workers may be, and more than fit the pipe, so both ends block.
 */
final class DequeWorkload implements Workload {
  private static final List<Integer> TOKENS = List.of(0, 1, 2);

  private final TxDeque<Integer> pool = new TxDeque<>(TOKENS);
  private final TxDeque<Integer> pipe = new TxDeque<>(1);
  private final Set<Integer> inHand = Collections.synchronizedSet(new HashSet<>());

  @Override
  public void step(Worker worker) throws InterruptedException {
    if (worker.oneIn(16)) {
      Planned.expectFrom(() -> Stm.atomic(() -> spoil()));
    }
    Integer token = take(worker);
    if (token == null) {
      return;
    }
    Violation.require(inHand.add(token), "two threads took one element");
    worker.dawdle();
    inHand.remove(token);
    try {
      if (send(token, worker)) {
        worker.dawdle();
        token = Objects.requireNonNull(pipe.pollLast(), "an element vanished");
      }
    } finally {
      pool.addLast(token);
    }
  }

  private @Nullable Integer take(Worker worker) throws InterruptedException {
    return switch (worker.below(6)) {
      case 0 -> pool.pollFirst(worker.timeout(), MICROSECONDS);
      case 1 -> pool.takeLast();
      case 2 -> Stm.orElse(() -> pool.takeFirst(), () -> pool.takeLast());
      case 3 -> {
        Deque<Integer> drained = new ArrayDeque<>();
        pool.drainTo(drained, 1);
        yield drained.poll();
      }
      default -> pool.takeFirst();
    };
  }

  private boolean send(Integer token, Worker worker) throws InterruptedException {
    if (worker.oneIn(3)) {
      return pipe.offerFirst(token, worker.timeout(), MICROSECONDS);
    }
    pipe.putLast(token);
    return true;
  }

  private void spoil() {
    pool.clear();
    pipe.clear();
    throw new Planned();
  }

  @Override
  public void check() {
    Violation.requireEqual(0, pipe.size(), "elements in the idle pipe");
    Violation.requireEqual(TOKENS.size(), pool.size(), "the size of the pool");
    Violation.require(pool.containsAll(TOKENS), "a token was replaced by another");
  }
}
