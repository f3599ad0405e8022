package io.txsync.htm.sim.machine;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** One cache line, and its entry in the coherence directory. */
final class Line {
  static final int NOBODY = -1;

  /** Lines are numbered in the order of their allocation. */
  final int address;

  /** The core that may write it without asking, if any. */
  int owner = NOBODY;

  /** The cores whose private caches hold it. Null until one has. */
  @Nullable BitSet sharers;

  /** When the last transfer that has been asked for will be over. */
  long busyUntil;

  /** When each chip's last request to another will be served. Null until there has been one. */
  long @Nullable [] fetchedAt;

  /** The first core to touch it, or to be told that it exists. */
  int firstUser = NOBODY;

  boolean usedBySeveral;
  boolean written;

  Line(int address) {
    this.address = address;
  }

  /** Whether the order of the cores' accesses to it can matter. */
  boolean isContended() {
    return usedBySeveral && written;
  }
}
