package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.Machine.Cost;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The private and shared caches, kept coherent by invalidation. A line has one writer or any number
 * of readers. Taking it from another core is a transfer, and one line's transfers never overlap.
 */
final class Caches {
  private final Machine machine;
  private final Meter meter;
  private final LineCache[] ofCores;
  private final LineCache[] ofChips;

  Caches(Machine machine, int cores, Meter meter) {
    this.machine = machine;
    this.meter = meter;
    this.ofCores = new LineCache[cores];
    this.ofChips = new LineCache[chipOf(cores - 1) + 1];
    Arrays.setAll(ofCores, unused -> new LineCache(machine.privateCache()));
    Arrays.setAll(ofChips, unused -> new LineCache(machine.sharedCache()));
  }

  /** Puts a line of the set-up in one of the shared caches. */
  void preload(Line line) {
    ofChips[line.address % ofChips.length].insert(line);
  }

  boolean hits(int core, Line line, boolean isWrite) {
    return (!isWrite || line.owner == core) && ofCores[core].use(line);
  }

  /** Gives a core a line that it has just allocated. */
  void allocate(int core, Line line) {
    fill(core, line);
    line.owner = core;
  }

  /** Serves a miss that is made at {@code now}, and returns how long it takes. */
  long miss(int core, Line line, boolean isWrite, long now) {
    boolean takesAway = isWrite ? hasOtherSharer(line, core) : line.owner != Line.NOBODY;
    Cost source = isWrite ? invalidateOthers(core, line) : sourceOfRead(core, line);
    if (source == Cost.REMOTE && sharesFetch(core, line, now)) {
      source = Cost.TRANSFER;
      takesAway = true;
    }
    long done = Math.max(now, line.busyUntil) + machine.cost(source);
    if (source == Cost.REMOTE) {
      fetchesOf(line)[chipOf(core)] = done;
    }
    if (takesAway || source == Cost.REMOTE || source == Cost.MEMORY) {
      line.busyUntil = done;
    }
    fill(core, line);
    line.owner =
        isWrite || (!hasOtherSharer(line, core) && !isOnAnotherChip(line, core))
            ? core
            : Line.NOBODY;
    meter.count(
        switch (source) {
          case SHARED_CACHE -> Count.SHARED_CACHE_MISSES;
          case TRANSFER -> Count.TRANSFER_MISSES;
          case REMOTE -> Count.REMOTE_MISSES;
          default -> Count.MEMORY_MISSES;
        });
    return done - now;
  }

  /** A chip asks for a line once, however many of its cores miss on it before it comes. */
  private boolean sharesFetch(int core, Line line, long now) {
    return fetchesOf(line)[chipOf(core)] > now;
  }

  private long[] fetchesOf(Line line) {
    if (line.fetchedAt == null) {
      line.fetchedAt = new long[ofChips.length];
    }
    return line.fetchedAt;
  }

  private Cost sourceOfRead(int core, Line line) {
    if (line.owner != Line.NOBODY) {
      return chipOf(line.owner) == chipOf(core) ? Cost.TRANSFER : Cost.REMOTE;
    }
    if (ofChips[chipOf(core)].holds(line) || hasSharerOn(line, chipOf(core))) {
      return Cost.SHARED_CACHE;
    }
    return isOnAnotherChip(line, core) ? Cost.REMOTE : Cost.MEMORY;
  }

  /** The furthest copy decides how long it takes. */
  private Cost invalidateOthers(int core, Line line) {
    Cost source =
        isOnAnotherChip(line, core)
            ? Cost.REMOTE
            : hasOtherSharer(line, core) ? Cost.TRANSFER : sourceOfRead(core, line);
    BitSet sharers = sharersOf(line);
    sharers.stream().filter(other -> other != core).forEach(other -> ofCores[other].remove(line));
    sharers.clear();
    for (int chip = 0; chip < ofChips.length; chip++) {
      if (chip != chipOf(core)) {
        ofChips[chip].remove(line);
      }
    }
    return source;
  }

  /** A line that leaves a private cache stays on the chip. */
  private void fill(int core, Line line) {
    LineCache shared = ofChips[chipOf(core)];
    shared.insert(line);
    sharersOf(line).set(core);
    Line victim = ofCores[core].insert(line);
    if (victim != null) {
      sharersOf(victim).clear(core);
      if (victim.owner == core) {
        victim.owner = Line.NOBODY;
      }
      shared.insert(victim);
    }
  }

  private boolean isOnAnotherChip(Line line, int core) {
    for (int chip = 0; chip < ofChips.length; chip++) {
      if (chip != chipOf(core) && (hasSharerOn(line, chip) || ofChips[chip].holds(line))) {
        return true;
      }
    }
    return false;
  }

  private boolean hasSharerOn(Line line, int chip) {
    int sharer = sharersOf(line).nextSetBit(chip * machine.coresPerChip());
    return sharer >= 0 && chipOf(sharer) == chip;
  }

  private static boolean hasOtherSharer(Line line, int core) {
    BitSet sharers = sharersOf(line);
    return sharers.cardinality() > (sharers.get(core) ? 1 : 0);
  }

  private static BitSet sharersOf(Line line) {
    if (line.sharers == null) {
      line.sharers = new BitSet();
    }
    return line.sharers;
  }

  private int chipOf(int core) {
    return core / machine.coresPerChip();
  }
}
