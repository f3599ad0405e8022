package io.txsync.internal.events;

import java.lang.StackWalker.StackFrame;
import java.util.Iterator;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where the current thread entered the library.
 *
 * @param line the innermost frame that is neither the library's nor the JDK's, if there is one
 * @param operation the library's method that it called, such as {@code TxLong.get}
 */
record Caller(@Nullable String line, @Nullable String operation) {
  /** The packages that can be on the stack between a user's call and an event. */
  private static final Set<String> LIBRARY =
      Set.of(
          "io.txsync.collections",
          "io.txsync.internal",
          "io.txsync.internal.events",
          "io.txsync.locks",
          "io.txsync.stm",
          "io.txsync.stm.runtime",
          "io.txsync.stm.parts");

  static Caller find() {
    return StackWalker.getInstance().walk(Caller::among);
  }

  private static Caller among(Stream<StackFrame> stack) {
    StackFrame entry = null;
    for (Iterator<StackFrame> frames = stack.iterator(); frames.hasNext(); ) {
      StackFrame frame = frames.next();
      String type = frame.getClassName();
      if (LIBRARY.contains(type.substring(0, Math.max(type.lastIndexOf('.'), 0)))) {
        entry = frame;
      } else if (!type.startsWith("java.") && !type.startsWith("io.txsync.agent.")) {
        return new Caller(lineOf(frame), entry == null ? null : methodOf(entry));
      }
    }
    return new Caller(null, entry == null ? null : methodOf(entry));
  }

  /** As in a stack trace, without the class loader and the module. */
  private static String lineOf(StackFrame frame) {
    return new StackTraceElement(
            frame.getClassName(), frame.getMethodName(), frame.getFileName(), frame.getLineNumber())
        .toString();
  }

  private static String methodOf(StackFrame frame) {
    String type = frame.getClassName();
    return type.substring(type.lastIndexOf('.') + 1) + "." + frame.getMethodName();
  }
}
