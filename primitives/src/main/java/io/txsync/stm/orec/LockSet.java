package io.txsync.stm.orec;

import java.util.Arrays;
import org.agrona.collections.Int2IntHashMap;
import org.jspecify.annotations.Nullable;

/** The ownership records on which an attempt has a hold, each with a note: a stack. */
public final class LockSet {
  /** Enough for a few map operations. */
  private static final int INITIAL_CAPACITY = 8;

  /** As much as a read log keeps from one transaction to the next. */
  private static final int MAX_KEPT_CAPACITY = 4096;

  /** Up to here a scan of two cache lines beats hashing. */
  private static final int MAX_LINEAR = 32;

  /** Kept, so that shrinking needs no memory. */
  private final int[] initialOrecs = new int[INITIAL_CAPACITY];

  private final long[] initialNotes = new long[INITIAL_CAPACITY];
  private int[] orecs = initialOrecs;
  private long[] notes = initialNotes;
  private int size;

  /** Has the entries below {@link #indexed}. It is made by the first search of a long list. */
  private @Nullable Int2IntHashMap positions;

  private int indexed;

  /** Starts empty. */
  public LockSet() {}

  /** The number of entries. */
  public int size() {
    return size;
  }

  /** The record at {@code position}. */
  public int orecAt(int position) {
    return orecs[position];
  }

  /** The note at {@code position}. */
  public long noteAt(int position) {
    return notes[position];
  }

  /** Replaces the note at {@code position}. */
  public void setNote(int position, long note) {
    notes[position] = note;
  }

  /** Called before a hold is taken, so that the {@link #push} after it cannot fail. */
  public void makeRoom() {
    if (size == orecs.length) {
      resize(2 * size);
    }
  }

  /** Adds an entry, for which there is {@linkplain #makeRoom room}. */
  public void push(int orec, long note) {
    orecs[size] = orec;
    notes[size] = note;
    size++;
  }

  /** Drops the last entry. Once that starts, all must go, and then {@link #reset} be called. */
  public void pop() {
    size--;
  }

  /** Lets go of the memory that a long list took. */
  public void reset() {
    if (indexed != 0) {
      positions = null;
      indexed = 0;
    }
    if (orecs.length > MAX_KEPT_CAPACITY) {
      orecs = initialOrecs;
      notes = initialNotes;
    }
  }

  /** The position of the last entry for {@code orec}, or -1. */
  public int lastPositionOf(int orec) {
    if (size > MAX_LINEAR) {
      return lookUp(orec);
    }
    int position = size - 1;
    while (position >= 0 && orecs[position] != orec) {
      position--;
    }
    return position;
  }

  private int lookUp(int orec) {
    if (positions == null) {
      positions = new Int2IntHashMap(-1);
    }
    for (; indexed < size; indexed++) {
      positions.put(orecs[indexed], indexed);
    }
    return positions.get(orec);
  }

  private void resize(int capacity) {
    int[] newOrecs = Arrays.copyOf(orecs, capacity);
    notes = Arrays.copyOf(notes, capacity);
    orecs = newOrecs;
  }
}
