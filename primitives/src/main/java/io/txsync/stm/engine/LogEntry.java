package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * One word and its value, in a {@link WordLog}, which alone writes it. An unused entry has a null
 * location and a null reference, and there is always one after the last in use.
 */
@SuppressWarnings("NullAway") // the null location ends a loop, and is seen nowhere else
public final class LogEntry {
  /** The word's location. */
  public Location location;

  /** The word's index. */
  public int index;

  /** The numeric half of the value. */
  public long bits;

  /** The reference half of the value. */
  public @Nullable Object ref;

  /** The entry after this one. */
  public LogEntry next;

  /** Makes an unused entry. */
  public LogEntry() {}

  /** Names a word, and no value, in a list that is part of no log. */
  public LogEntry(Location location, int index, LogEntry next) {
    this.location = location;
    this.index = index;
    this.next = next;
  }

  /** False at the end of the log. */
  public boolean isUsed() {
    return location != null;
  }

  /** The word's partition. */
  public Partition partition() {
    return location.partitionOf(index);
  }

  /** Whether a racy read bears out what a transaction learned of this word. */
  public boolean matchesMemory() {
    // Comparing references spares a miss on the header of the user's object.
    return (ref == Bound.BELOW || ref == Bound.NOT_BELOW || ref == Bound.VERSION)
        ? agreesWith(location.loadBits(index), null)
        : location.holds(index, bits, ref);
  }

  /** Whether a word with this value bears that out. */
  public boolean agreesWith(long wordBits, @Nullable Object wordRef) {
    if (ref == Bound.VERSION) {
      return partition().sequence == bits;
    }
    if (ref == Bound.BELOW || ref == Bound.NOT_BELOW) {
      return (wordBits < bits) == (ref == Bound.BELOW);
    }
    return wordBits == bits && wordRef == ref;
  }

  /** Whether {@code other} says the same of the same word. */
  public boolean isSameAs(LogEntry other) {
    return location == other.location
        && index == other.index
        && bits == other.bits
        && ref == other.ref;
  }

  /** Makes the entry unused. */
  public void clear() {
    location = null;
    if (ref != null) {
      ref = null;
    }
  }
}
