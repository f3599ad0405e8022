package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.weaving.Tiers;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says what each core of a stuck run is doing. */
final class Whereabouts {
  /** Enough to get from the wait to the program. */
  private static final int MAX_LIBRARY_FRAMES = 1;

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
            .filter(frame -> "simulated".equals(frame.getClassLoaderName()))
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
