package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Violation;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/**
 * Tells a leak from noise and from warming up. It splits the samples into thirds, and takes the
 * least of each. A leak raises that floor twice; a table that is allocated late raises it once.
 */
final class HeapWatch {
  /** Above what class loading, the JIT and the agent's compiler leave behind in a third. */
  private static final long ALLOWED_RISE = 1 << 20;

  private static final int FEWEST_SAMPLES = 6;

  private final List<Long> samples = new ArrayList<>();

  /** Records the live heap. Call it while no worker runs. */
  void sample() {
    System.gc();
    add(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
  }

  void add(long bytes) {
    samples.add(bytes);
  }

  /** Returns the floors as text, or throws a {@link Violation} if they keep rising. */
  String verdict() {
    if (samples.size() < FEWEST_SAMPLES) {
      return "heap not judged (too short)";
    }
    long first = floor(0);
    long middle = floor(1);
    long last = floor(2);
    String floors =
        String.format(Locale.ROOT, "%.1f, %.1f, %.1f MB", first / 1e6, middle / 1e6, last / 1e6);
    if (middle - first > ALLOWED_RISE && last - middle > ALLOWED_RISE) {
      throw new Violation("the heap keeps growing: " + floors + " after collection");
    }
    return "heap " + floors;
  }

  private long floor(int third) {
    int count = samples.size();
    return Collections.min(samples.subList(third * count / 3, (third + 1) * count / 3));
  }
}
