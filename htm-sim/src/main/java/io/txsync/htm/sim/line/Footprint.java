package io.txsync.htm.sim.line;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The lines that one transaction has read and written, and whether they fit its caches.
 *
 * <p>Java has no addresses, so locations start in consecutive sets, in the order in which the
 * transaction first touches them. That makes overflow repeatable from run to run.
 */
final class Footprint {
  /** Locations compare by identity. */
  record Line(Location location, long number) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Line line && line.location == location && line.number == number;
    }

    /** Stands for the line's address. */
    @Override
    public int hashCode() {
      return RawMemory.hashOf(location) + (int) number;
    }
  }

  private final Design design;
  private final IdentityHashMap<Location, Integer> firstSets = new IdentityHashMap<>();
  private final Buffer tracked;
  private final Buffer written;
  private int stores;

  Footprint(Design design) {
    this.design = design;
    this.tracked = new Buffer(design.tracked(), design.signatureBits());
    this.written = new Buffer(design.written(), design.signatureBits());
  }

  int lines() {
    return tracked.lines.size();
  }

  /** Records an access, and tells whether it fits. */
  boolean add(Location location, int index, boolean isWrite) {
    Line line = lineOf(location, index);
    long address = firstSets.computeIfAbsent(location, unused -> firstSets.size()) + line.number();
    return tracked.add(line, address)
        && (!isWrite || (++stores <= design.maxStores() && written.add(line, address)));
  }

  /** Whether the word's line has been read or written, as far as the hardware can tell. */
  boolean mayHaveTouched(Location location, int index) {
    return tracked.mayContain(lineOf(location, index));
  }

  boolean mayHaveWritten(Location location, int index) {
    return stores > 0 && written.mayContain(lineOf(location, index));
  }

  private Line lineOf(Location location, int index) {
    return new Line(location, RawMemory.offsetOf(location, index) / design.lineBytes());
  }

  /** A set-associative cache from which nothing may be evicted. */
  private static final class Buffer {
    final Set<Line> lines = new HashSet<>();
    private final Design.Geometry geometry;
    private final Map<Long, Integer> waysUsed = new HashMap<>();
    private final @Nullable Signature signature;

    Buffer(Design.Geometry geometry, int signatureBits) {
      this.geometry = geometry;
      this.signature = signatureBits == 0 ? null : new Signature(signatureBits);
    }

    boolean add(Line line, long address) {
      if (lines.contains(line)) {
        return true;
      }
      if (signature != null) {
        signature.add(line.hashCode());
      }
      return waysUsed.merge(address % geometry.sets(), 1, Integer::sum) <= geometry.ways()
          && lines.add(line);
    }

    boolean mayContain(Line line) {
      return signature == null ? lines.contains(line) : signature.mayContain(line.hashCode());
    }
  }
}
