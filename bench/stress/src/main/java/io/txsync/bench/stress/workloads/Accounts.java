package io.txsync.bench.stress.workloads;

import io.txsync.stm.TxArray;
import io.txsync.stm.TxDouble;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxIntArray;
import io.txsync.stm.TxLong;
import io.txsync.stm.TxLongArray;
import io.txsync.stm.TxRef;
import java.util.Objects;

/** Accounts in every kind of cell. Their balances sum to zero. */
final class Accounts {
  private static final int EACH_ARRAY = 4;
  static final int COUNT = 4 + 3 * EACH_ARRAY;

  private final TxLong aLong = new TxLong(0);
  private final TxInt anInt = new TxInt(0);
  private final TxDouble aDouble = new TxDouble(0);
  private final TxRef<Long> aRef = new TxRef<>(0L);
  private final TxLongArray longs = new TxLongArray(EACH_ARRAY);
  private final TxIntArray ints = new TxIntArray(EACH_ARRAY);
  private final TxArray<Long> refs = new TxArray<>(EACH_ARRAY);

  /** Moves one unit. Call it in a transaction. */
  void transfer(int from, int to) {
    add(from, -1);
    add(to, 1);
  }

  void add(int account, int amount) {
    int index = account % EACH_ARRAY;
    switch (account) {
      case 0 -> aLong.add(amount);
      case 1 -> anInt.set(anInt.get() + amount);
      case 2 -> aDouble.add(amount);
      case 3 -> aRef.updateAndGet(balance -> balance + amount);
      case 4, 5, 6, 7 -> longs.set(index, longs.get(index) + amount);
      case 8, 9, 10, 11 -> ints.add(index, amount);
      default -> refs.set(index, boxed(index) + amount);
    }
  }

  long total() {
    long total = aLong.get() + anInt.get() + (long) aDouble.get() + aRef.get();
    for (int index = 0; index < EACH_ARRAY; index++) {
      total += longs.get(index) + ints.get(index) + boxed(index);
    }
    return total;
  }

  private long boxed(int index) {
    return Objects.requireNonNullElse(refs.get(index), 0L);
  }
}
