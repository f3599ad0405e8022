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
    final @Nullable Entry previous;
    @Nullable Entry next;
    Location.OfWideNode node;
    int index;
    @Nullable Object ref;
    int hashAndMark;

    Entry(@Nullable Entry previous) {
      this.previous = previous;
    }
  }

  static {
    StackRoom.initialize(MethodHandles.lookup(), Entry.class); // not while a lock is held
  }

  /** Holds no word. */
  private final Entry head = new Entry(null);

  private Entry last = head;
  private int countChange;

  /** Starts empty. */
  public UndoLog() {}

  /** Writes a reference word, inside {@link #runOrUndo}. */
  public void storeRef(Location.OfWideNode node, int index, @Nullable Object ref) {
    Entry entry = nextEntry(node, index);
    entry.ref = exchangeRef(node, index, ref);
    last = entry;
  }

  /** Writes the mark, inside {@link #runOrUndo}. */
  public void storeMark(Location.OfWideNode node, boolean mark) {
    Entry entry = nextEntry(node, Location.OfNode.MARK);
    entry.hashAndMark = exchangeMark(node, mark);
    last = entry;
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
    last = head;
    countChange = 0;
    try {
      change.run();
      add(count, countChange);
      return true;
    } catch (Throwable cutShort) {
      for (Entry entry = last; entry.previous != null; entry = entry.previous) {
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

  /** It counts only once it is the last, which the caller makes it with no further call. */
  private Entry nextEntry(Location.OfWideNode node, int index) {
    Entry entry = last.next;
    if (entry == null) {
      entry = new Entry(last);
      last.next = entry;
    }
    entry.node = node;
    entry.index = index;
    return entry;
  }

  @ProgramData
  private static @Nullable Object exchangeRef(
      Location.OfWideNode node, int index, @Nullable Object ref) {
    Object old;
    if (index == 0) {
      old = node.first;
      node.first = ref;
    } else if (index == 1) {
      old = node.second;
      node.second = ref;
    } else if (index == 2) {
      old = node.third;
      node.third = ref;
    } else {
      old = node.fourth;
      node.fourth = ref;
    }
    return old;
  }

  @ProgramData
  private static int exchangeMark(Location.OfWideNode node, boolean mark) {
    int old = node.hashAndMark;
    node.hashAndMark = (old & ~1) | (mark ? 1 : 0);
    return old;
  }

  @ProgramData
  private static void add(Location.OfBits count, int amount) {
    count.value += amount;
  }
}
