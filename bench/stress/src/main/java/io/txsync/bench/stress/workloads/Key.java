package io.txsync.bench.stress.workloads;

import org.jspecify.annotations.Nullable;

/** A key with few enough hashes for buckets to become trees, if it is {@code colliding}. */
record Key(int number, boolean colliding) implements Comparable<Key> {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Key key && number == key.number && colliding == key.colliding;
  }

  @Override
  public int hashCode() {
    return colliding ? number % 13 : number;
  }

  @Override
  public int compareTo(Key other) {
    return Integer.compare(number, other.number);
  }
}
