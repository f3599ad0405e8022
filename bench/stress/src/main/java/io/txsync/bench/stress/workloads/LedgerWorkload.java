package io.txsync.bench.stress.workloads;

import io.txsync.collections.TxDeque;
import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxLong;
import io.txsync.stm.TxLongArray;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/**
 * Money that moves among many partitions: loose cells, an array's stripes, both maps and a deque.
 * Snapshots and large transactions audit it, and {@link Stm#outside} counts their attempts.
 */
final class LedgerWorkload implements Workload {
  /** Of each kind. The cells alone are more than a transaction can read without the clock. */
  private static final int ACCOUNTS = 24;

  /** Puts each account of the array in a stripe of its own. */
  private static final int STRIDE = 32;

  private final boolean snapshotsRunOnce = StmEngine.current().name().equals("norec-partitioned");
  private final List<TxLong> cells = Stream.generate(() -> new TxLong(0)).limit(ACCOUNTS).toList();
  private final TxLongArray array = new TxLongArray(ACCOUNTS * STRIDE);
  private final List<Map<Integer, Long>> maps = List.of(new TxHashMap<>(), new TxTreeMap<>());
  private final TxDeque<Long> inTransit = new TxDeque<>(ACCOUNTS);

  /** Read by no transaction of this workload, so writing it outside one aborts none. */
  private final TxLong countedOutside = new TxLong(0);

  private final LongAdder counted = new LongAdder();

  @Override
  public void step(Worker worker) {
    worker.keepingInterrupt(() -> operate(worker));
  }

  private void operate(Worker worker) {
    int from = worker.below(4 * ACCOUNTS);
    int to = worker.below(4 * ACCOUNTS);
    switch (worker.below(16)) {
      case 0, 1 -> auditInSnapshot(worker);
      case 2 -> Stm.atomic(() -> audit(worker));
      case 3 ->
          Stm.atomic(
              () -> {
                transfer(from, to);
                Stm.snapshot(() -> audit(worker));
              });
      case 4 -> {
        int width = 1 + worker.below(ACCOUNTS); // on either side of the switch to the clock
        Stm.atomic(() -> rotate(width));
      }
      case 5 -> {
        Stm.atomic(() -> transfer(from, to)); // so that values change and change back
        Stm.atomic(() -> transfer(to, from));
      }
      case 6 -> Planned.expectFrom(() -> Stm.atomic(() -> spoil(from)));
      case 7 -> Stm.atomic(() -> transferAndCount(from, to));
      case 8 -> {
        if (worker.oneIn(8)) {
          Stm.irrevocable(() -> transferAndCount(from, to));
        } else if (worker.oneIn(8)) {
          Stm.atomic(() -> closeAccounts(maps.get(from % 2)));
        }
      }
      case 9, 10 -> Stm.atomic(() -> add(from, inTransit.offer(1L) ? -1 : 0));
      case 11, 12 -> Stm.atomic(() -> add(to, inTransit.isEmpty() ? 0 : inTransit.remove()));
      default -> Stm.atomic(() -> transfer(from, to));
    }
  }

  private void auditInSnapshot(Worker worker) {
    int[] runs = {0};
    Stm.snapshot(
        () -> {
          runs[0]++;
          long first = cells.get(0).get();
          count();
          worker.dawdle();
          audit(worker);
          worker.require(cells.get(0).get() == first, "a cell changed in a snapshot");
        });
    Violation.require(runs[0] == 1 || !snapshotsRunOnce, "a snapshot ran again");
  }

  private void audit(Worker worker) {
    worker.require(total() == 0, "a body saw a ledger that does not balance");
  }

  private void rotate(int width) {
    long carried = cells.get(width - 1).get();
    for (TxLong cell : cells.subList(0, width)) {
      long balance = cell.get();
      cell.set(carried);
      carried = balance;
    }
  }

  private void closeAccounts(Map<Integer, Long> map) {
    map.values().forEach(cells.get(0)::add);
    map.clear();
  }

  private void spoil(int account) {
    add(account, 1);
    count();
    throw new Planned();
  }

  private void transferAndCount(int from, int to) {
    add(from, -1);
    count();
    add(to, 1);
  }

  private void count() {
    Stm.outside(
        () -> {
          countedOutside.add(1);
          counted.increment();
        });
  }

  private void transfer(int from, int to) {
    add(from, -1);
    add(to, 1);
  }

  private void add(int account, long amount) {
    int index = account % ACCOUNTS;
    switch (account / ACCOUNTS) {
      case 0 -> cells.get(index).updateAndGet(balance -> balance + amount);
      case 1 -> array.add(index * STRIDE, amount);
      default ->
          maps.get(account / ACCOUNTS - 2)
              .merge(index, amount, (old, added) -> old + added == 0 ? null : old + added);
    }
  }

  private long total() {
    long[] total = {inTransit.size()};
    for (int index = 0; index < ACCOUNTS; index++) {
      total[0] += cells.get(index).get() + array.get(index * STRIDE);
    }
    maps.forEach(map -> map.forEach((index, balance) -> total[0] += balance));
    return total[0];
  }

  @Override
  public void check() {
    Violation.requireEqual(0, total(), "the sum of the ledger");
    Violation.requireEqual(counted.sum(), countedOutside.get(), "writes made in Stm.outside");
  }
}
