package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Event;
import java.lang.StackWalker.StackFrame;
import java.util.Iterator;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Keeps an abort from unwinding a static initializer, which would leave its class unusable.
 *
 * <p>Each access and each nested block that an abort is about to leave asks whether an initializer
 * made it. If so, it is made again outside the transaction, as is all else until that initializer
 * returns. The attempt stays aborted, and is unwound by its next access after that.
 */
final class ClassInitializers {
  /** The methods of this package that call a body. */
  private static final Set<String> BLOCKS =
      Set.of("runOutermost", "runNested", "runScout", "runSpeculation");

  private static final String PACKAGE = ClassInitializers.class.getPackageName() + ".";

  /** Whether the JDK's classes for walking a stack have been initialized. */
  private static volatile boolean ready;

  private ClassInitializers() {}

  /** Whether the abort that the caller has caught would leave an initializer next. */
  static boolean wouldUnwind(Transaction transaction) {
    // A retry is the body's own doing, and common enough for the microseconds here to show.
    return transaction.abortCause != Event.RETRY && isInnermost();
  }

  /** Whether the caller has been called by an initializer, with no block in between. */
  static boolean isInnermost() {
    try {
      if (!ready) {
        StackRoom.requireMuch();
      }
      boolean found = StackWalker.getInstance().walk(ClassInitializers::comesBeforeABlock);
      if (!ready) {
        ready = true;
      }
      return found;
    } catch (VirtualMachineError noRoom) {
      return false;
    }
  }

  private static boolean comesBeforeABlock(Stream<StackFrame> stack) {
    for (Iterator<StackFrame> frames = stack.iterator(); frames.hasNext(); ) {
      StackFrame frame = frames.next();
      String method = frame.getMethodName();
      if (method.equals("<clinit>")) {
        return true;
      }
      if (BLOCKS.contains(method) && frame.getClassName().startsWith(PACKAGE)) {
        return false;
      }
    }
    return false;
  }
}
