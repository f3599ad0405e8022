package io.txsync.stm.engine;

import io.txsync.internal.StackRoom;
import io.txsync.internal.spi.ProgramData;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * Writes nodes in place, under their partition's lock, and restores them if that is cut short. Its
 * entries are reused from one change to the next.
 */
public final class UndoLog {
  /** A word as it was before a write. */
  @SuppressWarnings("NullAway.Init") // the node is set before the entry is used
  private static final class Entry {
    Location.OfWideNode node;
    int index;
    @Nullable Object ref;
    int hashAndMark;
  }

  static {
    StackRoom.initialize(MethodHandles.lookup(), Entry.class); // not while a lock is held
  }

  /** Enough for most removals. A virtual thread makes a log for each change. */
  private static final int FIRST_CAPACITY = 4;

  private static final Entry[] NONE = {};

  private Entry[] entries = NONE;
  private int size;
  private int countChange;

  /** Starts empty. */
  public UndoLog() {}

  /** Writes a reference word, inside {@link #runOrUndo}. */
  public void storeRef(Location.OfWideNode node, int index, @Nullable Object ref) {
    Entry entry = nextEntry(node, index);
    entry.ref = node.loadRef(index);
    size++;
    RawMemory.storeRef(node, index, ref);
  }

  /** Writes the mark, inside {@link #runOrUndo}. */
  public void storeMark(Location.OfWideNode node, int mark) {
    Entry entry = nextEntry(node, Location.OfNode.MARK);
    entry.hashAndMark = exchangeMark(node, mark);
    size++;
  }

  /** Changes the partition's count, inside {@link #runOrUndo}. */
  public void addToCount(int amount) {
    countChange += amount;
  }

  /**
   * Runs {@code change} and returns true, or undoes its stores if it throws. The undoing makes no
   * call: one that fitted the stack while it was inlined may not fit it from a handler, which is
   * interpreted.
   */
  public boolean runOrUndo(Runnable change, Location.OfBits count) {
    size = 0;
    countChange = 0;
    try {
      change.run();
      add(count, countChange);
      return true;
    } catch (Throwable cutShort) {
      while (size > 0) {
        Entry entry = entries[--size];
        switch (entry.index) {
          case 0 -> entry.node.first = entry.ref;
          case 1 -> entry.node.second = entry.ref;
          case 2 -> entry.node.third = entry.ref;
          case 3 -> entry.node.fourth = entry.ref;
          default -> entry.node.hashAndMark = entry.hashAndMark;
        }
      }
      throw cutShort;
    }
  }

  /** It counts only once the caller has filled it in, and raised the size. */
  private Entry nextEntry(Location.OfWideNode node, int index) {
    Entry entry = size < entries.length ? entries[size] : grow();
    entry.node = node;
    entry.index = index;
    return entry;
  }

  /** Apart, so that the JIT does not copy an allocation into each store. */
  private Entry grow() {
    Entry[] grown = new Entry[size == 0 ? FIRST_CAPACITY : 2 * size];
    for (int i = 0; i < grown.length; i++) {
      grown[i] = i < size ? entries[i] : new Entry();
    }
    entries = grown;
    return grown[size];
  }

  @ProgramData
  private static int exchangeMark(Location.OfWideNode node, int mark) {
    int old = node.hashAndMark;
    node.hashAndMark = (old & ~Location.OfNode.MAX_MARK) | mark;
    return old;
  }

  @ProgramData
  private static void add(Location.OfBits count, int amount) {
    count.value += amount;
  }
}
