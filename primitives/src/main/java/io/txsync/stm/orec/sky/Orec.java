package io.txsync.stm.orec.sky;

/**
 * The word of an ownership record.
 *
 * <pre>
 * bits  0-11  readers that arrived directly      \ while it is owned, these
 * bits 12-17  the root of the readers' SNZI tree / hold the owner's slot
 * bit  18     owned for writing
 * bit  19     the owner stole it from readers (the paper's rwc)
 * bits 20-27  committers that arrived directly   \ the committing indicator,
 * bits 28-31  the root of the committers' tree   / which outlives a change of owner
 * bits 32-63  the epoch: how often it has been acquired for writing
 * </pre>
 *
 * <p>A reader's ownership lasts as long as the epoch. It would be fooled if it slept through an
 * exact multiple of 2^32 acquisitions of one record.
 */
final class Orec {
  /** One of the four counters. */
  record Field(long one, long mask) {
    private static Field at(int shift, int bits) {
      return new Field(1L << shift, ((1L << bits) - 1) << shift);
    }

    boolean isZero(long word) {
      return (word & mask) == 0;
    }

    boolean isFull(long word) {
      return (word & mask) == mask;
    }
  }

  static final Field READERS = Field.at(0, 12);
  static final Field READER_TREE = Field.at(12, 6);
  static final Field COMMITTERS = Field.at(20, 8);
  static final Field COMMITTER_TREE = Field.at(28, 4);

  /** How many owners a word can tell apart. */
  static final int SLOTS = 1 << 18;

  private static final long READERS_OR_SLOT = SLOTS - 1;
  private static final long OWNED = 1L << 18;
  private static final long STOLEN = 1L << 19;
  private static final long COMMITTING = COMMITTERS.mask() | COMMITTER_TREE.mask();
  private static final long ONE_EPOCH = 1L << Integer.SIZE;
  private static final long EPOCH = -ONE_EPOCH;

  private Orec() {}

  static int epochOf(long word) {
    return (int) (word >>> Integer.SIZE);
  }

  static boolean isOwned(long word) {
    return (word & OWNED) != 0;
  }

  static boolean isOwnedBy(long word, int slot) {
    return (word & (OWNED | READERS_OR_SLOT)) == (OWNED | slot);
  }

  static int slotOf(long word) {
    return (int) (word & READERS_OR_SLOT);
  }

  static boolean isStolen(long word) {
    return (word & STOLEN) != 0;
  }

  /** For a word that is not owned. */
  static boolean hasReaders(long word) {
    return (word & READERS_OR_SLOT) != 0;
  }

  static boolean hasCommitters(long word) {
    return (word & COMMITTING) != 0;
  }

  /** Whether no software transaction has a hold of any kind. */
  static boolean isIdle(long word) {
    return (word & ~EPOCH) == 0;
  }

  /** What changes with each acquisition and each release, and with nothing else. */
  static long tenureOf(long word) {
    return word & (EPOCH | OWNED);
  }

  /** The word once {@code slot} has acquired it, which revokes the ownership of any readers. */
  static long acquired(long word, int slot) {
    return ((word & (EPOCH | COMMITTING)) + ONE_EPOCH)
        | OWNED
        | (hasReaders(word) ? STOLEN : 0)
        | slot;
  }

  static long released(long word) {
    return word & (EPOCH | COMMITTING);
  }
}
