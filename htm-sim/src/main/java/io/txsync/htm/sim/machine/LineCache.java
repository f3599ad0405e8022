package io.txsync.htm.sim.machine;

import org.jspecify.annotations.Nullable;

/** A set-associative cache that evicts the line least recently used. */
final class LineCache {
  private final int sets;
  private final int ways;

  /** Each set's lines, the most recently used first and the empty ways last. */
  private final @Nullable Line[] lines;

  LineCache(Machine.Cache size) {
    this.sets = size.sets();
    this.ways = size.ways();
    this.lines = new Line[sets * ways];
  }

  /** Whether the line is here. If so, this counts as a use. */
  boolean use(Line line) {
    int first = firstWayOf(line);
    if (lines[first] == line) {
      return true;
    }
    int way = find(line, first);
    if (way >= 0) {
      moveToFront(line, first, way);
    }
    return way >= 0;
  }

  boolean holds(Line line) {
    return find(line, firstWayOf(line)) >= 0;
  }

  /** Uses the line, bringing it in if need be, and returns any that it has evicted. */
  @Nullable Line insert(Line line) {
    if (use(line)) {
      return null;
    }
    int first = firstWayOf(line);
    Line victim = lines[first + ways - 1];
    moveToFront(line, first, first + ways - 1);
    return victim;
  }

  /** Drops the line, and tells whether it was here. */
  boolean remove(Line line) {
    int first = firstWayOf(line);
    int way = find(line, first);
    if (way >= 0) {
      System.arraycopy(lines, way + 1, lines, way, first + ways - 1 - way);
      lines[first + ways - 1] = null;
    }
    return way >= 0;
  }

  private int firstWayOf(Line line) {
    return line.address % sets * ways;
  }

  private int find(Line line, int first) {
    for (int way = first; way < first + ways && lines[way] != null; way++) {
      if (lines[way] == line) {
        return way;
      }
    }
    return -1;
  }

  private void moveToFront(Line line, int first, int way) {
    System.arraycopy(lines, first, lines, first + 1, way - first);
    lines[first] = line;
  }
}
