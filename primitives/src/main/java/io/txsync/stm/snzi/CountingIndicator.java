package io.txsync.stm.snzi;

import io.txsync.stm.engine.Word;

/** An {@link Indicator} that is one word: the epoch in its high half, and the count in the low. */
public final class CountingIndicator implements Indicator {
  private final Word word;

  /** Starts at zero, in epoch 0. */
  public CountingIndicator(Word word) {
    this.word = word;
  }

  /** The present epoch. */
  public int epoch() {
    return epochOf(word.get());
  }

  /** Whether there have been more arrivals than departures in this epoch. */
  public boolean isNonZero() {
    return countOf(word.get()) != 0;
  }

  /** Starts a new epoch, with a count of zero. */
  public void reset() {
    long seen;
    do {
      seen = word.get();
    } while (!word.compareAndSet(seen, pack(epochOf(seen) + 1, 0)));
  }

  @Override
  public boolean arrive(int epoch) {
    return add(epoch, 1);
  }

  @Override
  public void depart(int epoch) {
    add(epoch, -1);
  }

  @Override
  public boolean isCurrent(int epoch) {
    return epoch() == epoch;
  }

  static long pack(int epoch, int count) {
    return (long) epoch << Integer.SIZE | count;
  }

  static int epochOf(long packed) {
    return (int) (packed >>> Integer.SIZE);
  }

  static int countOf(long packed) {
    return (int) packed;
  }

  private boolean add(int epoch, int amount) {
    for (long seen = word.get(); epochOf(seen) == epoch; seen = word.get()) {
      if (word.compareAndSet(seen, seen + amount)) {
        return true;
      }
    }
    return false;
  }
}
