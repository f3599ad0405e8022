package io.txsync.stm.engine;

import io.txsync.stm.engine.ValueLog.Entry;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which sleeping transactions have read which words: a hash table of {@link Watch}es.
 *
 * <p><b>No wake-up is lost.</b> A sleeper links its watches, and then reads the words again through
 * the engine. A writer commits, and then looks for watches. Each side's first step includes an
 * atomic update and its second starts with a volatile read, so one of them sees the other.
 *
 * <p>A writer gets as far as the table only for a location that somebody watches. So a thread that
 * sleeps for days costs the commits to other cells one load for each word.
 */
final class Watches {
  /** 16 KB. A sleeper that has read a million words leaves chains of 250. */
  private static final int BUCKET_BITS = 12;

  private static final int LOCKS = 32;

  /** The number of sleepers. While it is zero, a commit has nothing else to check. */
  private static final AtomicInteger SLEEPERS = new AtomicInteger();

  private static final AtomicReferenceArray<@Nullable Watch> BUCKETS =
      new AtomicReferenceArray<>(1 << BUCKET_BITS);

  /** Each guards the chains of the buckets that equal its index, modulo their number. */
  private static final ReentrantLock[] GUARDS =
      Stream.generate(ReentrantLock::new).limit(LOCKS).toArray(ReentrantLock[]::new);

  /** One read of one sleeper. A writer looks at {@link #read} only while the watch is linked. */
  static final class Watch {
    private final Sleeper sleeper;
    private final Entry read;
    private @Nullable Watch previous;
    private @Nullable Watch next;
    private boolean linked;

    Watch(Sleeper sleeper, Entry read) {
      this.sleeper = sleeper;
      this.read = read;
    }
  }

  private Watches() {}

  static boolean exist() {
    return SLEEPERS.get() != 0;
  }

  /** Links all of a sleeper's watches. It must {@link #remove} them, even if this throws. */
  static void add(Watch[] watches) {
    SLEEPERS.incrementAndGet();
    for (Watch watch : watches) {
      int bucket = bucket(watch.read.location, watch.read.index);
      guard(bucket).lock();
      try {
        link(watch, bucket);
      } finally {
        guard(bucket).unlock();
      }
    }
  }

  static void remove(Watch[] watches) {
    for (Watch watch : watches) {
      int bucket = bucket(watch.read.location, watch.read.index);
      guard(bucket).lock();
      try {
        if (watch.linked) {
          unlink(watch, bucket);
        }
      } finally {
        guard(bucket).unlock();
      }
    }
    SLEEPERS.decrementAndGet();
  }

  /** Called before a commit, which could not be taken back if waking then ran out of stack. */
  static void prepareToWake(ValueLog writes) {
    if (exist()) {
      for (int i = 0; i < writes.size(); i++) {
        if (writes.locationAt(i).isWatched()) {
          StackRoom.require();
          return;
        }
      }
    }
  }

  /** Wakes the sleepers whose reads the caller's commit has outdated. */
  static void wake(ValueLog writes) {
    if (exist()) {
      for (int i = 0; i < writes.size(); i++) {
        wake(writes.locationAt(i), writes.indexAt(i));
      }
    }
  }

  /** As {@link #wake(ValueLog)}, for one word. */
  static void wake(Location location, int index) {
    if (location.isWatched()) {
      wakeWatchers(location, index);
    }
  }

  private static void wakeWatchers(Location location, int index) {
    int bucket = bucket(location, index);
    if (BUCKETS.get(bucket) == null) {
      return;
    }
    guard(bucket).lock();
    try {
      Watch watch = BUCKETS.get(bucket);
      while (watch != null) {
        Watch next = watch.next;
        Entry read = watch.read;
        // A racy check will do: if it sees a later commit, that one's writer comes here too.
        if (read.location == location && read.index == index && !read.matchesMemory()) {
          watch.sleeper.wake();
          unlink(watch, bucket);
        }
        watch = next;
      }
    } finally {
      guard(bucket).unlock();
    }
  }

  private static void link(Watch watch, int bucket) {
    watch.read.location.countWatches(1);
    Watch first = BUCKETS.get(bucket);
    BUCKETS.set(bucket, watch);
    watch.next = first;
    if (first != null) {
      first.previous = watch;
    }
    watch.linked = true;
  }

  private static void unlink(Watch watch, int bucket) {
    if (watch.previous == null) {
      BUCKETS.set(bucket, watch.next);
    } else {
      watch.previous.next = watch.next;
    }
    if (watch.next != null) {
      watch.next.previous = watch.previous;
    }
    watch.previous = null;
    watch.next = null;
    watch.linked = false;
    watch.read.location.countWatches(-1);
  }

  private static int bucket(Location location, int index) {
    return location.hashOfWord(index) >>> (Integer.SIZE - BUCKET_BITS);
  }

  private static ReentrantLock guard(int bucket) {
    return GUARDS[bucket & (LOCKS - 1)];
  }
}
