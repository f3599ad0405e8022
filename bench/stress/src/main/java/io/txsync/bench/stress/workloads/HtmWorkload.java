package io.txsync.bench.stress.workloads;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import java.util.concurrent.atomic.LongAdder;

/** Best-effort transactions that abort in every way, beside software ones on the same cells. */
final class HtmWorkload implements Workload {
  private final Htm htm;
  private final Accounts accounts = new Accounts();
  private final Ballast ballast = new Ballast();
  private final TxLong counter = new TxLong(0);
  private final LongAdder commits = new LongAdder();

  HtmWorkload(Htm htm) {
    this.htm = htm;
  }

  @Override
  public void step(Worker worker) {
    int from = worker.below(Accounts.COUNT);
    int to = worker.below(Accounts.COUNT);
    int words = worker.oneIn(4) ? Ballast.someWords(worker) : 1;
    Runnable transfer =
        () -> {
          accounts.transfer(from, to);
          counter.add(1);
          ballast.touch(words);
        };
    Ballast.forceAborts(htm, worker);
    switch (worker.below(10)) {
      case 0 -> requireAbort(transfer, () -> htm.abort(7));
      case 1 -> requireAbort(transfer, htm::unfriendlyInstruction);
      case 2 -> requireAbort(transfer, () -> Planned.throwIf(true));
      case 3 -> requireAbort(htm.beginAlwaysAbort(transfer));
      case 4 -> htm.begin(() -> worker.require(accounts.total() == 0, "a torn state was seen"));
      default -> {
        if (worker.oneIn(4) || htm.begin(transfer) != HtmStatus.COMMITTED) {
          Stm.atomic(() -> transfer.run());
        }
        commits.increment();
      }
    }
  }

  private void requireAbort(Runnable transfer, Runnable cause) {
    requireAbort(
        htm.begin(
            () -> {
              transfer.run();
              cause.run();
            }));
  }

  private static void requireAbort(int status) {
    Violation.require(status != HtmStatus.COMMITTED, "a transaction that had to abort committed");
  }

  @Override
  public void check() {
    Violation.requireEqual(0, accounts.total(), "the sum of the accounts");
    Violation.requireEqual(commits.sum(), counter.get(), "commits");
    ballast.check();
  }
}
