package io.txsync.stm.engine;

import io.txsync.internal.StackRoom;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/** Writes nodes in place, under their partition's lock, and restores them if that is cut short. */
public final class UndoLog {
  /** A node as it was before a write. */
  private static final class Entry {
    final Location.OfWideNode node;
    final @Nullable Object first;
    final @Nullable Object second;
    final @Nullable Object third;
    final @Nullable Object fourth;
    final int hashAndMark;
    final @Nullable Entry previous;

    Entry(Location.OfWideNode node, @Nullable Entry previous) {
      this.node = node;
      this.first = node.first;
      this.second = node.second;
      this.third = node.third;
      this.fourth = node.fourth;
      this.hashAndMark = node.hashAndMark;
      this.previous = previous;
    }
  }

  static {
    StackRoom.initialize(MethodHandles.lookup(), Entry.class); // not while a lock is held
  }

  private @Nullable Entry last;

  /** Starts empty. */
  public UndoLog() {}

  /** As {@link RawMemory#store}, inside {@link #runOrUndo}. */
  public void store(Location.OfWideNode node, int index, int bits, @Nullable Object ref) {
    if (last == null || last.node != node) {
      last = new Entry(node, last);
    }
    RawMemory.store(node, index, bits, ref);
  }

  /**
   * Runs {@code change}, and undoes its stores if it throws. The undoing makes no call: one that
   * fitted the stack while it was inlined may not fit it from a handler, which is interpreted.
   */
  public void runOrUndo(Runnable change) {
    try {
      change.run();
    } catch (Throwable cutShort) {
      for (Entry entry = last; entry != null; entry = entry.previous) {
        entry.node.first = entry.first;
        entry.node.second = entry.second;
        entry.node.third = entry.third;
        entry.node.fourth = entry.fourth;
        entry.node.hashAndMark = entry.hashAndMark;
      }
      throw cutShort;
    }
  }
}
