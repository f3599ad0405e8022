package io.txsync.bench.workloads;

import clojure.lang.LockingTransaction;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.multiverse.api.GlobalStmInstance;
import org.multiverse.api.StmUtils;
import org.multiverse.api.TxnExecutor;
import org.multiverse.api.callables.TxnBooleanCallable;
import org.multiverse.api.callables.TxnVoidCallable;
import org.multiverse.api.references.TxnLong;
import scala.concurrent.stm.MaybeTxn$;
import scala.concurrent.stm.Ref;
import scala.concurrent.stm.Ref$;

/**
 * Accounts in one STM. Each is used in its fastest ordinary way: primitive cells and an explicit
 * transaction handle where it has them, and a separate executor for read-only blocks.
 */
interface Bank {
  long OPENING_BALANCE = 1_000_000;

  void transfer(int from, int to) throws Exception;

  /** A read-only transaction, whose result no STM has to box. */
  boolean isRicher(int one, int other) throws Exception;

  long balance(int account);

  final class OnTxSync implements Bank {
    private final TxLong[] accounts;

    OnTxSync(int size) {
      accounts =
          Stream.generate(() -> new TxLong(OPENING_BALANCE)).limit(size).toArray(TxLong[]::new);
    }

    @Override
    public void transfer(int from, int to) {
      TxLong source = accounts[from];
      TxLong target = accounts[to];
      Stm.atomic(
          () -> {
            source.set(source.get() - 1);
            target.set(target.get() + 1);
          });
    }

    @Override
    public boolean isRicher(int one, int other) {
      TxLong first = accounts[one];
      TxLong second = accounts[other];
      return Stm.atomic(() -> first.get() > second.get());
    }

    @Override
    public long balance(int account) {
      return accounts[account].get();
    }
  }

  final class OnMultiverse implements Bank {
    /** Kept, or its level could be forgotten. Its greeting would land in the table of results. */
    private static final Logger LOG = Logger.getLogger("org.multiverse");

    static {
      LOG.setLevel(Level.WARNING);
    }

    private final TxnLong[] accounts;
    private final TxnExecutor writer = executor(false);
    private final TxnExecutor reader = executor(true);

    OnMultiverse(int size) {
      accounts =
          Stream.generate(() -> StmUtils.newTxnLong(OPENING_BALANCE))
              .limit(size)
              .toArray(TxnLong[]::new);
    }

    @Override
    public void transfer(int from, int to) {
      TxnLong source = accounts[from];
      TxnLong target = accounts[to];
      writer.execute(
          (TxnVoidCallable)
              txn -> {
                source.set(txn, source.get(txn) - 1);
                target.set(txn, target.get(txn) + 1);
              });
    }

    @Override
    public boolean isRicher(int one, int other) {
      TxnLong first = accounts[one];
      TxnLong second = accounts[other];
      return reader.execute((TxnBooleanCallable) txn -> first.get(txn) > second.get(txn));
    }

    @Override
    public long balance(int account) {
      return accounts[account].atomicGet();
    }

    private static TxnExecutor executor(boolean readOnly) {
      return GlobalStmInstance.getGlobalStmInstance()
          .newTxnFactoryBuilder()
          .setReadonly(readOnly)
          .setMaxRetries(Integer.MAX_VALUE)
          .newTxnExecutor();
    }
  }

  final class OnScalaStm implements Bank {
    private final Ref<Object>[] accounts;
    private final scala.concurrent.stm.TxnExecutor executor =
        scala.concurrent.stm.TxnExecutor.defaultAtomic();

    @SuppressWarnings("unchecked") // an array of a generic type
    OnScalaStm(int size) {
      accounts =
          Stream.generate(() -> Ref$.MODULE$.apply(OPENING_BALANCE))
              .limit(size)
              .toArray(Ref[]::new);
    }

    @Override
    public void transfer(int from, int to) {
      Ref<Object> source = accounts[from];
      Ref<Object> target = accounts[to];
      executor.apply(
          txn -> {
            source.set((long) source.get(txn) - 1, txn);
            target.set((long) target.get(txn) + 1, txn);
            return true;
          },
          MaybeTxn$.MODULE$.unknown());
    }

    @Override
    public boolean isRicher(int one, int other) {
      Ref<Object> first = accounts[one];
      Ref<Object> second = accounts[other];
      return executor.apply(
          txn -> (long) first.get(txn) > (long) second.get(txn), MaybeTxn$.MODULE$.unknown());
    }

    @Override
    public long balance(int account) {
      return (long) accounts[account].single().get();
    }
  }

  final class OnClojure implements Bank {
    private final clojure.lang.Ref[] accounts;

    OnClojure(int size) {
      accounts =
          Stream.generate(() -> new clojure.lang.Ref(OPENING_BALANCE))
              .limit(size)
              .toArray(clojure.lang.Ref[]::new);
    }

    @Override
    public void transfer(int from, int to) throws Exception {
      clojure.lang.Ref source = accounts[from];
      clojure.lang.Ref target = accounts[to];
      LockingTransaction.runInTransaction(
          () -> {
            source.set((long) source.deref() - 1);
            return target.set((long) target.deref() + 1);
          });
    }

    @Override
    public boolean isRicher(int one, int other) throws Exception {
      clojure.lang.Ref first = accounts[one];
      clojure.lang.Ref second = accounts[other];
      return (boolean)
          LockingTransaction.runInTransaction(() -> (long) first.deref() > (long) second.deref());
    }

    @Override
    public long balance(int account) {
      return (long) accounts[account].deref();
    }
  }
}
