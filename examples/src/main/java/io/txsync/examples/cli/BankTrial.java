package io.txsync.examples.cli;

import io.txsync.examples.Bank;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * Has every thread mix look-ups, transfers and audits.
 *
 * <p>Money moves only within a branch, so an audit that does not find the branch's total at zero
 * has seen part of a transfer. Transfers commute, so the final balances have one right answer too.
 */
final class BankTrial implements Trial {
  /** Accounts are read far more often than they change. What is left of 100 are look-ups. */
  private static final int TRANSFER_PERCENT = 10;

  /** Rare, yet about a third of all map calls, so that audits do overlap transfers. */
  private static final int AUDIT_PERCENT = 1;

  /** Makes an audit a long operation among short ones: it reads 100 keys. */
  private static final int BRANCH_SIZE = 50;

  /** Wide enough that two errors are unlikely to cancel. */
  private static final int MAX_AMOUNT = 10_000;

  private final int customers;
  private final int threads;
  private final int operationsPerThread;

  /** By customer, after a run. */
  private final long[] expectedBalances;

  /** Gives the look-ups an effect, so that the JIT keeps them. */
  private final long[] sumsSeen;

  BankTrial(int branches, int operations, int threads) {
    this.customers = branches * BRANCH_SIZE;
    this.threads = threads;
    this.operationsPerThread = operations / threads;
    this.expectedBalances = new long[customers];
    this.sumsSeen = new long[threads];
    for (int thread = 0; thread < threads; thread++) {
      SplittableRandom random = new SplittableRandom(thread);
      for (int i = 0; i < operationsPerThread; i++) {
        Operation operation = Operation.draw(random, customers);
        if (operation.isTransfer()) {
          expectedBalances[operation.customer()] -= operation.amount();
          expectedBalances[operation.payee()] += operation.amount();
        }
      }
    }
  }

  String describe() {
    return String.format(
        Locale.ROOT,
        "%,d customers in 2 maps; %d%% look-ups of 2 keys, %d%% transfers, %d%% audits of %d keys",
        customers,
        100 - TRANSFER_PERCENT - AUDIT_PERCENT,
        TRANSFER_PERCENT,
        AUDIT_PERCENT,
        2 * BRANCH_SIZE);
  }

  @Override
  public long run(Swaps side) throws WrongResultException, InterruptedException {
    Bank bank = side.bank().get();
    for (int customer = 0; customer < customers; customer++) {
      bank.transfer(customer, customer, MAX_AMOUNT); // opens both accounts
    }
    long nanos = Team.run(threads, thread -> serve(bank, thread));
    for (int customer = 0; customer < customers; customer++) {
      long balance = bank.balance(customer);
      if (balance != expectedBalances[customer]) {
        throw new WrongResultException(
            "customer "
                + customer
                + " ends with "
                + balance
                + ", not "
                + expectedBalances[customer]);
      }
    }
    return nanos;
  }

  private void serve(Bank bank, int thread) throws WrongResultException {
    SplittableRandom random = new SplittableRandom(thread);
    long sum = 0;
    for (int i = 0; i < operationsPerThread; i++) {
      Operation operation = Operation.draw(random, customers);
      if (operation.isTransfer()) {
        bank.transfer(operation.customer(), operation.payee(), operation.amount());
      } else if (operation.isAudit()) {
        audit(bank, operation.branchStart());
      } else {
        sum += bank.balance(operation.customer());
      }
    }
    sumsSeen[thread] = sum;
  }

  private static void audit(Bank bank, int branchStart) throws WrongResultException {
    long total = bank.total(branchStart, branchStart + BRANCH_SIZE);
    if (total != 0) {
      throw new WrongResultException("an audit found a branch out of balance by " + total);
    }
  }

  private record Operation(int percentile, int customer, int payeeInBranch, int amount) {
    static Operation draw(SplittableRandom random, int customers) {
      return new Operation(
          random.nextInt(100),
          random.nextInt(customers),
          random.nextInt(BRANCH_SIZE),
          random.nextInt(1, MAX_AMOUNT));
    }

    boolean isTransfer() {
      return percentile < TRANSFER_PERCENT;
    }

    boolean isAudit() {
      return percentile >= 100 - AUDIT_PERCENT;
    }

    int branchStart() {
      return customer - customer % BRANCH_SIZE;
    }

    int payee() {
      return branchStart() + payeeInBranch;
    }
  }
}
