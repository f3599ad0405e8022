package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Event;
import java.lang.StackWalker.StackFrame;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells, by a walk of the stack, when a thread in a transaction is running code that is not the
 * body's. Such code's accesses and blocks are made outside the transaction.
 *
 * <p>In any transaction, that is a static initializer which an abort is about to unwind, as that
 * would leave its class unusable. The attempt stays aborted, and is unwound by its next access
 * after the initializer has returned.
 *
 * <p>A {@link FunctionCall}'s transaction is one that the user did not ask for. There it is any
 * initializer, and whatever the JDK runs for others: fork/join tasks during a join, a future's
 * dependent stages, a {@code FutureTask}, and an executor's hand-off.
 */
final class ForeignCode {
  /** The methods of this package that call a body. */
  private static final Set<String> BLOCKS =
      Set.of("runOutermost", "runNested", "runFunction", "runScout", "runSpeculation");

  /**
   * A walk takes microseconds, and a foreign read that goes unnoticed costs at most a rerun. So
   * only this many of a function's reads are looked at, unless it turns out to run foreign code.
   */
  private static final int SAMPLED_READS = 256;

  private static final int RUNS_FOREIGN_CODE = -1;

  /** By the class of a function, the reads looked at. Updates may race: it is only a sample. */
  private static final ClassValue<int[]> LOOKS =
      new ClassValue<>() {
        @Override
        protected int[] computeValue(Class<?> site) {
          return new int[1];
        }
      };

  /** Null until there has been the stack to initialize the JDK's classes for walking it. */
  private static volatile @Nullable StackWalker walker;

  private ForeignCode() {}

  /** Whether foreign code, on a function's thread, has made the present call. */
  static boolean isCaller(Transaction transaction) {
    FunctionCall<?> function = transaction.function;
    if (function == null || function.level != transaction.openBlocks || !walk(true)) {
      return false;
    }
    LOOKS.get(function.site())[0] = RUNS_FOREIGN_CODE;
    return true;
  }

  /**
   * As {@link #isCaller}, for an access.
   *
   * @param exact false for a read of a word that the transaction has not written, which may be
   *     missed
   */
  static boolean isAccessor(Transaction transaction, boolean exact) {
    if (exact) {
      return isCaller(transaction);
    }
    FunctionCall<?> function = transaction.function;
    if (function == null || function.level != transaction.openBlocks) {
      return false;
    }
    int[] looks = LOOKS.get(function.site());
    int count = looks[0];
    if (count >= SAMPLED_READS
        && transaction.guard.lostAttempts() == 0
        && !(Thread.currentThread() instanceof ForkJoinWorkerThread)) {
      return false;
    }
    if (count != RUNS_FOREIGN_CODE && count < SAMPLED_READS) {
      looks[0] = count + 1;
    }
    return isCaller(transaction);
  }

  /** Whether the abort that the caller has caught would leave foreign code next. */
  static boolean wouldUnwind(Transaction transaction) {
    // A retry is the body's own doing, and common enough for the microseconds here to show.
    return isCaller(transaction) || (transaction.abortCause != Event.RETRY && isInitializer());
  }

  /** Whether the caller has been called by an initializer, with no block in between. */
  static boolean isInitializer() {
    return walk(false);
  }

  private static boolean walk(boolean inFunction) {
    try {
      StackWalker known = walker;
      if (known == null) {
        StackRoom.requireMuch();
      }
      StackWalker used =
          known != null
              ? known
              : StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
      boolean found = used.walk(stack -> comesBeforeABlock(stack, inFunction));
      if (known == null) {
        walker = used;
      }
      return found;
    } catch (VirtualMachineError noRoom) {
      if (inFunction) {
        throw noRoom; // or a write could be taken for the function's, and lost with it
      }
      return false;
    }
  }

  private static boolean comesBeforeABlock(Stream<StackFrame> stack, boolean inFunction) {
    for (Iterator<StackFrame> frames = stack.iterator(); frames.hasNext(); ) {
      StackFrame frame = frames.next();
      Class<?> type = frame.getDeclaringClass();
      if (type == ForeignCode.class
          || type == Accesses.class
          || type == FastPath.class
          || type == SlowPath.class) {
        continue; // a frame's name is the costly part
      }
      String method = frame.getMethodName();
      if (method.equals("<clinit>") || (inFunction && runsOthersWork(type, method))) {
        return true;
      }
      if (BLOCKS.contains(method)
          && type.getPackageName().equals(ForeignCode.class.getPackageName())) {
        return false;
      }
    }
    return false;
  }

  private static boolean runsOthersWork(Class<?> type, String method) {
    if (type.getClassLoader() == null) {
      return Future.class.isAssignableFrom(type) || Executor.class.isAssignableFrom(type);
    }
    return method.equals("execute") && Executor.class.isAssignableFrom(type);
  }
}
