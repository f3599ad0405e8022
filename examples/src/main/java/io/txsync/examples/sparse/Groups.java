package io.txsync.examples.sparse;

/** The indexes of an array, ordered by the small integers it holds: a stable counting sort. */
final class Groups {
  private final int[] starts;
  private final int[] members;

  private Groups(int[] starts, int[] members) {
    this.starts = starts;
    this.members = members;
  }

  /** Groups the first {@code size} indexes of {@code keys}, which are all below {@code groups}. */
  static Groups of(int[] keys, int size, int groups) {
    int[] starts = new int[groups + 1];
    for (int i = 0; i < size; i++) {
      starts[keys[i]]++;
    }
    for (int group = 1; group <= groups; group++) {
      starts[group] += starts[group - 1]; // the group's end, until the next loop counts it down
    }
    int[] members = new int[size];
    for (int i = size - 1; i >= 0; i--) {
      members[--starts[keys[i]]] = i;
    }
    return new Groups(starts, members);
  }

  /** Returns the position of the group's first member, which is where the group before it ends. */
  int start(int group) {
    return starts[group];
  }

  int member(int position) {
    return members[position];
  }
}
