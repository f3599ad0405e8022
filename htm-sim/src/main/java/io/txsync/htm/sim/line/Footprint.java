package io.txsync.htm.sim;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The lines that one transaction has read and written, and whether they fit its caches.
 *
 * <p>Java has no addresses, so locations start in consecutive sets, in the order in which the
 * transaction first touches them. That makes overflow repeatable from run to run.
 */
final class Footprint {
  /** Locations compare by identity. */
  private record Line(Location location, long number) {}

  private final HtmProfile profile;
  private final IdentityHashMap<Location, Integer> firstSets = new IdentityHashMap<>();
  private final Buffer tracked;
  private final Buffer written;
  private int stores;

  Footprint(HtmProfile profile) {
    this.profile = profile;
    this.tracked = new Buffer(profile.tracked());
    this.written = new Buffer(profile.written());
  }

  int lines() {
    return tracked.lines.size();
  }

  /** Records an access, and tells whether it fits. */
  boolean add(Location location, int index, boolean isWrite) {
    Line line = lineOf(location, index);
    long address = firstSets.computeIfAbsent(location, unused -> firstSets.size()) + line.number();
    return tracked.add(line, address)
        && (!isWrite || (++stores <= profile.maxStores() && written.add(line, address)));
  }

  boolean conflictsWith(Location location, int index, boolean isWrite) {
    return (isWrite ? tracked : written).lines.contains(lineOf(location, index));
  }

  private Line lineOf(Location location, int index) {
    return new Line(location, RawMemory.offsetOf(location, index) / profile.lineBytes());
  }

  /** A set-associative cache from which nothing may be evicted. */
  private static final class Buffer {
    final Set<Line> lines = new HashSet<>();
    private final HtmProfile.Geometry geometry;
    private final Map<Long, Integer> waysUsed = new HashMap<>();

    Buffer(HtmProfile.Geometry geometry) {
      this.geometry = geometry;
    }

    boolean add(Line line, long address) {
      if (lines.contains(line)) {
        return true;
      }
      return waysUsed.merge(address % geometry.sets(), 1, Integer::sum) <= geometry.ways()
          && lines.add(line);
    }
  }
}
