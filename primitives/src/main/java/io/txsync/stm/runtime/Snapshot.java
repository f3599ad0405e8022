package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Stripe;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.runtime.SavedValues.Page;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One instant of memory, on the partitioned engine. While it is open, a writer saves the old value
 * of each word the first time that it overwrites it. The reader takes the saved value if there is
 * one, and otherwise the word itself. It keeps no log, and never runs again.
 *
 * <p>The instant is that of joining {@link #OPEN}. A writer looks there while it holds its locks,
 * at the moment when it takes effect. So one that misses this snapshot has its partitions locked
 * already, and the reader waits for its stores; any other saves first.
 *
 * <p>The reader loads the word, and then looks for a saved value. A writer saves, and then stores.
 * Each has a fence in between, so a reader that loaded a later value finds the saved one.
 *
 * <p>A snapshot of one collection stays out of {@link #OPEN}, so that no other's writers learn of
 * it. It attaches its saved values, still empty, to each partition, and its instant is that of
 * setting {@link #started}.
 */
public final class Snapshot extends Attachment {
  /** Its attachments are the open snapshots. */
  private static final Partition OPEN = new Stripe();

  /** Where values have been saved. Weakly, so that a short-lived cell takes its own with it. */
  private final Queue<WeakReference<Partition>> touched = new ConcurrentLinkedQueue<>();

  private volatile boolean closed;

  /** Set only in a snapshot of some partitions. */
  private volatile boolean started;

  /** Whether this is counted in {@link Modes}. */
  private boolean entered;

  /** The reader's last find, which spares it the line that a busy writer keeps taking away. */
  private @Nullable SavedValues recent;

  Snapshot() {}

  /** As {@code CellReader.tryOpen}. */
  public static @Nullable Snapshot tryOpenOver(Location[] parts) {
    if (!Engines.CURRENT.isPartitioned() || Modes.hasListener() || Transactions.isActive()) {
      return null;
    }
    List<Partition> scope = new ArrayList<>();
    for (Location part : parts) {
      if (part instanceof Location.OfArray array) {
        scope.addAll(Arrays.asList(Partitions.stripesOf(array)));
      } else {
        scope.add(Partitions.of(part, 0));
      }
    }
    StackRoom.require(); // for closing
    Snapshot snapshot = new Snapshot();
    try {
      snapshot.openOver(scope);
      return snapshot;
    } catch (Throwable failure) {
      snapshot.close();
      throw failure;
    }
  }

  private void openOver(List<Partition> scope) {
    for (Partition partition : scope) {
      touched.add(new WeakReference<>(partition));
      Partitions.attach(partition, new SavedValues(this, partition));
    }
    started = true;
    for (Partition partition : scope) {
      Partitions.awaitVersion(partition); // its writer may have looked too early
    }
  }

  /** Fixes the instant. The caller must {@link #close}, even if this throws. */
  void open() {
    // First, or a writer could save for this while a later one finds no mode and does not look.
    Modes.enter(Modes.SNAPSHOT);
    entered = true;
    Partitions.attach(OPEN, this);
  }

  /** Lets go of the saved values. It may be called again. */
  public void close() {
    closed = true;
    if (entered) {
      Partitions.detachDead(OPEN);
      Modes.leave(Modes.SNAPSHOT);
      entered = false;
    }
    detachSavedValues();
  }

  /** As {@link TransactionContext#saveForSnapshots}, for a log's entries from {@code writes} on. */
  public static long saveOldValues(LogEntry writes) {
    Attachment[] open;
    long time;
    saveForStarted(writes);
    do {
      open = Partitions.attachmentsOf(OPEN);
      time = VersionClock.read();
    } while (open != Partitions.attachmentsOf(OPEN) || saveForStarted(writes));
    for (Attachment attachment : open) {
      Snapshot snapshot = (Snapshot) attachment;
      for (LogEntry write = writes; write.isUsed() && snapshot.isLive(); write = write.next) {
        snapshot.savedValuesFor(write.partition()).save(write.location, write.index);
      }
    }
    return time;
  }

  /**
   * Saves for each snapshot of some partitions that has started, and tells whether that saved
   * anything new. One that starts halfway through would see half a commit, so the caller repeats
   * this until it has not. Each new one waits for the caller's locks, so there is an end.
   */
  private static boolean saveForStarted(LogEntry writes) {
    boolean savedAny = false;
    for (LogEntry write = writes; write.isUsed(); write = write.next) {
      for (Attachment attachment : Partitions.attachmentsOf(write.partition())) {
        if (attachment instanceof SavedValues saved && saved.snapshot.started && saved.isLive()) {
          savedAny |= saved.save(write.location, write.index);
        }
      }
    }
    return savedAny;
  }

  /** The value that a numeric word had at the instant. */
  public long readBits(Location location, int index) {
    Partition partition = awaitEarlierWriter(location, index);
    long bits = RawMemory.loadBits(location, index);
    Page page = pageAfterLoad(partition, location, index);
    return page != null && page.has(index) ? page.bits(index) : bits;
  }

  /** The value that a reference word had at the instant. */
  public @Nullable Object readRef(Location location, int index) {
    Partition partition = awaitEarlierWriter(location, index);
    Object ref = RawMemory.loadRef(location, index);
    Page page = pageAfterLoad(partition, location, index);
    return page != null && page.has(index) ? page.ref(index) : ref;
  }

  /** As {@link Accesses#readRefs}. */
  public void readRefs(Location.OfRefs array, int from, @Nullable Object[] into, int count) {
    Partition partition = awaitEarlierWriter(array, from);
    RawMemory.loadRefs(array, from, into, count);
    Page page = pageAfterLoad(partition, array, from);
    if (page != null) {
      page.copyRefsOver(into);
    }
  }

  @Override
  public boolean isLive() {
    return !closed;
  }

  /** Whoever has saved a value here took the lock after all earlier writers. */
  private Partition awaitEarlierWriter(Location location, int index) {
    Partition partition = Partitions.of(location, index);
    if (recent == null || recent.partition != partition) {
      for (int round = 0;
          Partitions.isLocked(Partitions.sequenceOf(partition)) && find(partition) == null; ) {
        round = Protocol.idle(round);
      }
    }
    return partition;
  }

  private @Nullable Page pageAfterLoad(Partition partition, Location location, int index) {
    VarHandle.acquireFence(); // the caller's load may not move below the search
    SavedValues saved = recent;
    if (saved == null || saved.partition != partition) {
      saved = find(partition);
      if (saved == null) {
        return null;
      }
      recent = saved;
    }
    return saved.pageOf(location, index);
  }

  private @Nullable SavedValues find(Partition partition) {
    for (Attachment attachment : Partitions.attachmentsOf(partition)) {
      if (attachment instanceof SavedValues saved && saved.snapshot == this) {
        return saved;
      }
    }
    return null;
  }

  private SavedValues savedValuesFor(Partition partition) {
    SavedValues saved = find(partition);
    if (saved == null) {
      saved = new SavedValues(this, partition);
      touched.add(new WeakReference<>(partition));
      Partitions.attach(partition, saved);
      forgetCollected();
      if (closed) { // read after the additions, so this or close() undoes them
        Partitions.detachDead(partition);
        detachSavedValues();
      }
    }
    return saved;
  }

  /** Looks at two for each that is added, so the collected ones cannot pile up. */
  private void forgetCollected() {
    for (int i = 0; i < 2; i++) {
      WeakReference<Partition> oldest = touched.poll();
      if (oldest != null && !oldest.refersTo(null)) {
        touched.add(oldest);
      }
    }
  }

  private void detachSavedValues() {
    for (WeakReference<Partition> each = touched.poll(); each != null; each = touched.poll()) {
      Partition partition = each.get();
      if (partition != null) {
        Partitions.detachDead(partition);
      }
    }
  }
}
