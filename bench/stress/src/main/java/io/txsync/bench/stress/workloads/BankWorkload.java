package io.txsync.bench.stress.workloads;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import java.util.concurrent.atomic.LongAdder;

/** Transfers and audits, with nesting, exceptions, hooks, irrevocable blocks and scouts. */
final class BankWorkload implements Workload {
  private final Accounts accounts = new Accounts();
  private final Ballast ballast = new Ballast();
  private final TxLong counter = new TxLong(0);
  private final LongAdder increments = new LongAdder();

  @Override
  public void step(Worker worker) {
    int from = worker.below(Accounts.COUNT);
    int to = worker.below(Accounts.COUNT);
    worker.keepingInterrupt(() -> operate(worker, from, to));
  }

  private void operate(Worker worker, int from, int to) {
    switch (worker.below(16)) {
      case 0 -> Planned.expectFrom(() -> spoil(from));
      case 1 -> transfer(from, to, () -> Planned.expectFrom(() -> spoil(from)));
      case 2 -> transferIrrevocably(from, to);
      case 3 -> transferWithHooks(from, to);
      case 4 -> {
        int words = Ballast.someWords(worker);
        transfer(from, to, () -> ballast.touch(words));
      }
      case 5 -> Scouting.run(() -> scout(from));
      case 6 -> {
        counter.updateAndGet(count -> count + 1);
        increments.increment();
      }
      case 7 -> {
        long count = counter.get();
        if (counter.compareAndSet(count, count + 1)) {
          increments.increment();
        }
      }
      case 8 -> transfer(from, to, () -> audit(worker));
      case 9, 10 -> Stm.atomic(() -> audit(worker));
      default -> transfer(from, to, () -> {});
    }
  }

  private void transfer(int from, int to, Runnable then) {
    Stm.atomic(
        () -> {
          accounts.transfer(from, to);
          counter.add(1);
          then.run();
        });
    increments.increment();
  }

  private void audit(Worker worker) {
    worker.require(accounts.total() == 0, "a body saw accounts that do not balance");
  }

  private void spoil(int account) {
    Stm.atomic(
        () -> {
          accounts.add(account, 1);
          Planned.throwIf(true);
        });
  }

  private long scout(int account) {
    accounts.add(account, 1); // must be dropped
    return accounts.total();
  }

  private void transferIrrevocably(int from, int to) {
    int[] runs = {0};
    transfer(from, to, () -> Stm.irrevocable(() -> runs[0]++));
    Violation.requireEqual(1, runs[0], "runs of an irrevocable block");
  }

  private void transferWithHooks(int from, int to) {
    int[] standing = {0};
    int[] committed = {0};
    transfer(
        from,
        to,
        () -> {
          Stm.afterRollback(() -> standing[0]--);
          standing[0]++;
          Stm.afterCommit(() -> committed[0]++);
        });
    Violation.requireEqual(1, standing[0], "attempts that ran no rollback hook");
    Violation.requireEqual(1, committed[0], "runs of a commit hook");
  }

  @Override
  public void check() {
    Violation.requireEqual(0, accounts.total(), "the sum of the accounts");
    Violation.requireEqual(increments.sum(), counter.get(), "commits");
    ballast.check();
  }
}
