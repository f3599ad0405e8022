package io.txsync.htm;

import io.txsync.stm.Stm;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A simulated best-effort hardware transactional memory over cells and transactional collections. A
 * transaction may abort for any reason, every time, so each use needs a fallback.
 *
 * <pre>{@code
 * int status = htm.begin(() -> {
 *   if (locked.get() != 0) htm.abort(HtmStatus.LOCK_HELD); // subscribes to the fallback lock
 *   counter.add(1);
 * });
 * if (status != HtmStatus.COMMITTED) incrementUnderLock();
 * }</pre>
 *
 * <p>As in {@link Stm}, only cells are rolled back, and an abort unwinds the body with an {@link
 * Error}. Unlike there, the body is never rerun, and <b>whatever it throws is dropped</b>: the
 * transaction aborts with a status of 0, as a hardware one does on a fault. So do {@link
 * Stm#retry}, {@link Stm#irrevocable}, and about a million accesses, which stand for a timer
 * interrupt. Hooks run as they do for any transaction.
 *
 * <p>A thread is in one transaction at most, so the methods that act on it do so whichever instance
 * began it. Instances are thread-safe. The interface is not meant for other implementations.
 */
public interface Htm {
  /** Returns the light back end with room for 4,096 reads and 512 written words. */
  static Htm light() {
    return LightHtm.DEFAULT;
  }

  /**
   * Returns a back end that adds only limits to the software engine. On the default one, conflicts
   * are by word and by value, and are noticed at the next read or when writes commit. It is
   * serializable.
   *
   * @param maxReads how many reads fit, counting repeated ones each time
   * @param maxWrites how many written words fit
   * @throws IllegalArgumentException if a limit is negative
   */
  static Htm light(int maxReads, int maxWrites) {
    return new LightHtm(maxReads, maxWrites);
  }

  /**
   * Runs {@code body} in a transaction, which commits when it returns or calls {@link #commit}.
   *
   * <p>Nesting is flat: an inner call commits nothing, and any abort unwinds to the outermost one.
   * Inside an {@link Stm} transaction or a scout, the body is not run and the status is 0.
   *
   * @return {@link HtmStatus#COMMITTED}, or why the transaction aborted
   */
  int begin(Runnable body);

  /**
   * As {@link #begin}, for a transaction that cannot commit, even if it calls {@link #commit}. It
   * is a {@linkplain io.txsync.stm.Scouting scout}. Nested in another, it dooms that one.
   *
   * @return why the transaction aborted; 0 if it came as far as its commit
   */
  int beginAlwaysAbort(Runnable body);

  /**
   * Ends the innermost {@link #begin} early. If that is the outermost one, the transaction commits
   * and the rest of its body is ordinary code. Inside {@link Stm#atomic} or a lock's {@code atomic}
   * it aborts instead, since those promise to be whole.
   *
   * @throws IllegalStateException if the caller is in no such transaction
   */
  void commit();

  /**
   * Aborts the caller's transaction with {@link HtmStatus#explicit explicit(code)}. Does nothing
   * outside one.
   *
   * @throws IllegalArgumentException if the code is not from 0 to 255
   */
  void abort(int code);

  /**
   * Stands for an instruction that hardware cannot speculate, such as a system call: aborts with a
   * status of 0. Does nothing outside a transaction.
   */
  void unfriendlyInstruction();

  /** Whether the caller is in a transaction begun through this interface. */
  boolean inTransaction();

  /** Whether the caller is in such a transaction, and that cannot commit. */
  boolean isAlwaysAbort();

  /**
   * Reads cells as if outside the transaction: {@code loads} sees none of its writes, uses none of
   * its capacity, and does not make it conflict with later writers.
   */
  <T extends @Nullable Object> T loadNonTransactionally(Supplier<T> loads);

  /**
   * Writes cells as if outside the transaction: at once, and for good even if it aborts. They are
   * not made if it has already met a conflict.
   */
  void storeNonTransactionally(Runnable stores);
}
