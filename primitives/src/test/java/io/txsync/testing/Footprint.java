package io.txsync.testing;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.List;
import org.openjdk.jol.info.GraphStats;

/** Measures memory. */
public final class Footprint {
  static {
    System.setProperty("jol.magicFieldOffset", "true"); // for records and lambdas
    System.setProperty("jol.skipDynamicAttach", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  private Footprint() {}

  /** The size of all that the roots can reach. */
  public static long bytesReachableFrom(Object... roots) {
    return GraphStats.parseInstance(roots).totalSize();
  }

  /** How much the calling thread allocates in {@code task}, once a first run has linked it. */
  public static long bytesAllocatedBy(Task task) throws Exception {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    task.run();
    long before = threads.getCurrentThreadAllocatedBytes();
    task.run();
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  /** Waits until nothing keeps the referents alive. */
  public static void awaitCollected(List<? extends Reference<?>> references) throws Exception {
    Eventually.until(
        "the garbage is collected",
        () -> {
          System.gc();
          return references.stream().allMatch(reference -> reference.refersTo(null));
        });
  }
}
