package io.txsync.stm.orec.sky;

import io.txsync.stm.engine.Words;
import io.txsync.stm.snzi.Indicator;
import io.txsync.stm.snzi.SnziTree;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The SNZI trees of the records that are contended, for one of the two indicators.
 *
 * <p>It is a cache that may drop a tree at any time, so its size is bounded. That is safe because
 * an arrival remembers its leaf, and a root counts the arrivals of any number of trees.
 */
final class Trees {
  /** Far more records than a program has hot ones, and a few megabytes of trees at most. */
  private static final int SIZE = 4096;

  private record Entry(int orec, SnziTree tree) {}

  private final AtomicReferenceArray<@Nullable Entry> cache = new AtomicReferenceArray<>(SIZE);
  private final Words orecs;

  /** The counter at the root of each tree. */
  final Orec.Field root;

  Trees(Words orecs, Orec.Field root) {
    this.orecs = orecs;
    this.root = root;
  }

  /** Where the calling thread arrives. */
  Indicator leafOf(int orec) {
    int bucket = orec & (SIZE - 1);
    Entry entry = cache.get(bucket);
    if (entry != null && entry.orec() == orec) {
      return entry.tree().leaf();
    }
    Entry made = new Entry(orec, new SnziTree(new Root(orec)));
    // If a rival's tree for this record gets there first, this one serves a single arrival.
    cache.compareAndSet(bucket, entry, made);
    return made.tree().leaf();
  }

  /** A steal resets the readers. The committers have one epoch, which never ends. */
  private final class Root implements Indicator {
    private final int orec;

    Root(int orec) {
      this.orec = orec;
    }

    /** Fails if the counter is full too, and the caller then uses the direct one. */
    @Override
    public boolean arrive(int epoch) {
      for (long word = orecs.get(orec); isIn(epoch, word) && !root.isFull(word); ) {
        if (orecs.compareAndSet(orec, word, word + root.one())) {
          return true;
        }
        word = orecs.get(orec);
      }
      return false;
    }

    @Override
    public void depart(int epoch) {
      long word = orecs.get(orec);
      while (isIn(epoch, word) && !orecs.compareAndSet(orec, word, word - root.one())) {
        word = orecs.get(orec);
      }
    }

    @Override
    public boolean isCurrent(int epoch) {
      return isIn(epoch, orecs.get(orec));
    }

    private boolean isIn(int epoch, long word) {
      return root.equals(Orec.COMMITTER_TREE) || Orec.epochOf(word) == epoch;
    }
  }
}
