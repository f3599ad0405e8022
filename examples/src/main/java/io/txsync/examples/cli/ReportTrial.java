package io.txsync.examples.cli;

import static java.util.Locale.ROOT;

import io.txsync.examples.Bank;
import java.util.SplittableRandom;

/** One thread sums up a whole bank a few times, while the others make transfers in it. */
final class ReportTrial implements Trial {
  /** With the demo's sizes, the reports take about as long as the transfers. */
  private static final int REPORTS = 40;

  private final int customers;
  private final int writers;
  private final int transfers;

  ReportTrial(int customers, int transfers, int threads) {
    this.customers = customers;
    this.writers = Math.max(threads - 1, 1);
    this.transfers = transfers;
  }

  String describe() {
    return String.format(
        ROOT,
        "%d reports over all of %,d customers, beside %,d transfers",
        REPORTS,
        customers,
        transfers);
  }

  @Override
  public long run(Swaps side) throws WrongResultException, InterruptedException {
    Bank bank = side.bank().get();
    for (int customer = 0; customer < customers; customer++) {
      bank.transfer(customer, customer, 1);
    }
    return Team.run(
        writers + 1,
        thread -> {
          if (thread == writers) {
            report(bank);
          } else {
            transfer(bank, new SplittableRandom(thread));
          }
        });
  }

  private void transfer(Bank bank, SplittableRandom random) {
    for (int i = 0; i < transfers / writers; i++) {
      bank.transfer(random.nextInt(customers), random.nextInt(customers), 1);
    }
  }

  private static void report(Bank bank) throws WrongResultException {
    for (int i = 0; i < REPORTS; i++) {
      long total = bank.report();
      if (total != 0) {
        throw new WrongResultException("a report is off by " + total);
      }
    }
  }
}
