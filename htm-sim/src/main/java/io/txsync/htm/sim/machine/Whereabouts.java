package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.weaving.Tiers;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says what each core of a stuck run is doing. */
final class Whereabouts {
  /** Enough to get from the wait to the program. */
  private static final int MAX_LIBRARY_FRAMES = 1;

  /** The native methods in which a thread waits. Newer JDKs add a digit. */
  private static final Pattern WAITS = Pattern.compile("park|(wait|sleep(Nanos)?)0?");

  /** Others, such as a class loader or a {@code PrintStream}, may wait briefly for the host. */
  private static final Pattern BLOCKING =
      Pattern.compile("java\\.(util\\.concurrent|lang\\.Object|lang\\.Thread)\\..*");

  private Whereabouts() {}

  /** The caller's accesses must be free, since a blocker describes itself in rewritten code. */
  static String of(List<Processor> processors) {
    return processors.stream()
        .map(processor -> "\n  " + processor.getName() + " " + describe(processor))
        .collect(Collectors.joining());
  }

  static String placeOf(Thread thread) {
    List<StackTraceElement> frames =
        Stream.of(thread.getStackTrace())
            .filter(Whereabouts::isSimulated)
            .filter(frame -> !frame.getClassName().contains("$$Lambda"))
            .filter(frame -> !frame.getClassName().startsWith("io.txsync.internal."))
            .toList();
    return Stream.concat(
            frames.stream().limit(MAX_LIBRARY_FRAMES),
            frames.stream().filter(frame -> !Tiers.isLibrary(frame.getClassName())).limit(1))
        .distinct()
        .map(frame -> frame.toString().replace("simulated//", ""))
        .collect(Collectors.joining(", from "));
  }

  /** The blocking method of the JDK's that the program has called and is waiting in, if any. */
  static @Nullable String jdkWaitOf(Thread thread) {
    StackTraceElement[] frames = thread.getStackTrace();
    if (frames.length == 0 || !WAITS.matcher(frames[0].getMethodName()).matches()) {
      return null;
    }
    for (int i = 1;
        i < frames.length
            && !frames[i].getClassName().startsWith("io.txsync.htm.sim.machine.hooks.");
        i++) {
      if (isSimulated(frames[i])) {
        String called = frames[i - 1].getClassName() + "." + frames[i - 1].getMethodName();
        return BLOCKING.matcher(called).matches() ? called : null;
      }
    }
    return null;
  }

  private static boolean isSimulated(StackTraceElement frame) {
    return "simulated".equals(frame.getClassLoaderName());
  }

  private static String describe(Processor processor) {
    String place = placeOf(processor);
    if (!processor.isParked()) {
      return place.isEmpty() ? "has not started" : "is running in " + place;
    }
    Object blocker = processor.blocker();
    return (blocker == null ? "is parked" : "waits for " + nameOf(blocker)) + " in " + place;
  }

  private static String nameOf(Object blocker) {
    try {
      return blocker.toString().replaceAll("@\\p{XDigit}+", "");
    } catch (RuntimeException e) {
      return blocker.getClass().getName();
    }
  }
}
