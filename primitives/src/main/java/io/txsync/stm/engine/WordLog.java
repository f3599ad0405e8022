package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/** A list of words and their values, as an engine sees it. */
public interface WordLog {
  /** The number of entries. */
  int size();

  /** The first entry, which is unused if there is none. The rest are linked to it. */
  LogEntry first();

  /** The location of the word at {@code position}. */
  Location locationAt(int position);

  /** The index, in its location, of the word at {@code position}. */
  int indexAt(int position);

  /** The partition of the word at {@code position}. */
  Partition partitionAt(int position);

  /** Whether a racy read of each word finds its logged value. */
  boolean matchesMemory();

  /** As {@link #matchesMemory}, for the word at {@code position}. */
  boolean matchesMemoryAt(int position);

  /** As {@link #matchesMemory}, for the words of one partition. */
  boolean matchesMemoryIn(Partition partition);

  /** Appends a word and its value. */
  void append(Location location, int index, long bits, @Nullable Object ref);
}
