package io.txsync.stm.runtime;

import io.txsync.internal.VarHandles;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.NodePartition;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Stripe;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The values that one partition's overwritten words had at a {@link Snapshot}'s instant. The holder
 * of the partition's lock adds to them, while the snapshot's thread reads. Each addition ends in a
 * releasing store, and each search is of acquiring loads.
 *
 * <p>Neighbouring words share a {@link Page}, so that a scan makes one search for many. The pages
 * are the leaves of a hash trie, which grows with no pause to rehash.
 */
final class SavedValues extends Attachment {
  /** No page spans two stripes. */
  static final int PAGE_WORDS = 1 << Stripe.MIN_SHIFT;

  private static final VarHandle CHILD = MethodHandles.arrayElementVarHandle(Object[].class);

  /** Sixteen children fill a cache line. */
  private static final int BRANCH_BITS = 4;

  /**
   * Some 10 KB. A generation for every brief snapshot would cost a structure more than it saves.
   */
  private static final int PAGES_PER_GENERATION = 64;

  final Snapshot snapshot;
  final Partition partition;

  private int pages;

  /** Nodes of this generation or a later one were made after the instant. */
  private long unseenGeneration = Long.MAX_VALUE;

  /** One child, as any other: null, a page, or an {@code Object[]} of children. */
  private final @Nullable Object[] root = new Object[1];

  SavedValues(Snapshot snapshot, Partition partition) {
    this.snapshot = snapshot;
    this.partition = partition;
  }

  @Override
  public boolean isLive() {
    return snapshot.isLive();
  }

  /** A dead one is for the writer to detach. */
  @Override
  public boolean needsPreparation() {
    return !isLive();
  }

  /** Saves the word's present value, unless an earlier one has been; tells which. */
  boolean save(Location location, int index) {
    if (location instanceof Location.OfNode node
        && Partitions.generationOf(node) >= unseenGeneration) {
      return false;
    }
    Page page = pageOf(location, index);
    if (page == null) {
      page = addPage(location, index);
      if (++pages == PAGES_PER_GENERATION && partition instanceof NodePartition nodes) {
        unseenGeneration = Partitions.startGeneration(nodes);
      }
    }
    return page.save(index);
  }

  @Nullable Page pageOf(Location location, int index) {
    int hash = hashOf(location, index);
    Object child = CHILD.getAcquire(root, 0);
    for (int depth = 0; child instanceof Object[] branch; depth++) {
      child = CHILD.getAcquire(branch, digit(hash, depth));
    }
    Page page = (Page) child;
    while (page != null && (page.location != location || page.number != index / PAGE_WORDS)) {
      page = page.sameHash;
    }
    return page;
  }

  private Page addPage(Location location, int index) {
    int hash = hashOf(location, index);
    @Nullable Object[] parent = root;
    int position = 0;
    for (int depth = 0; ; depth++) {
      Object child = parent[position];
      if (child instanceof Page other && other.hash != hash) {
        @Nullable Object[] branch = new Object[1 << BRANCH_BITS];
        branch[digit(other.hash, depth)] = other;
        CHILD.setRelease(parent, position, branch);
        child = branch;
      }
      if (!(child instanceof Object[] branch)) {
        Page page = new Page(location, index, hash, (Page) child);
        CHILD.setRelease(parent, position, page);
        return page;
      }
      parent = branch;
      position = digit(hash, depth);
    }
  }

  private static int hashOf(Location location, int index) {
    return RawMemory.hashOf(location, index / PAGE_WORDS);
  }

  /** From the top, where the good bits are. */
  private static int digit(int hash, int depth) {
    return (hash << (depth * BRANCH_BITS)) >>> (Integer.SIZE - BRANCH_BITS);
  }

  /** Room for the old values of a cell, a node, or {@link #PAGE_WORDS} elements of an array. */
  static final class Page {
    private static final VarHandle SAVED =
        VarHandles.field(MethodHandles.lookup(), "saved", int.class);

    private static final long[] NO_BITS = {};
    private static final Object[] NO_REFS = {};

    private final Location location;
    private final int number;
    private final int hash;
    private final @Nullable Page sameHash;

    // Each is empty if the location has no word of its kind.
    private final long[] bits;
    private final @Nullable Object[] refs;

    /** A bit for each word whose value is here. */
    @SuppressWarnings("UnusedVariable") // accessed through SAVED
    private int saved;

    private Page(Location location, int index, int hash, @Nullable Page sameHash) {
      this.location = location;
      this.number = index / PAGE_WORDS;
      this.hash = hash;
      this.sameHash = sameHash;
      int length =
          location instanceof Location.OfArray
              ? PAGE_WORDS
              : location instanceof Location.OfNode ? Location.OfNode.MARK + 1 : 1;
      boolean hasOnlyRefs =
          location instanceof Location.OfRef || location instanceof Location.OfRefs;
      this.bits = hasOnlyRefs ? NO_BITS : new long[length];
      this.refs = hasOnlyRefs || location instanceof Location.OfNode ? new Object[length] : NO_REFS;
    }

    boolean has(int index) {
      return (savedWords() & (1 << index)) != 0;
    }

    long bits(int index) {
      return bits[index % PAGE_WORDS];
    }

    @Nullable Object ref(int index) {
      return refs[index % PAGE_WORDS];
    }

    /** Puts each saved reference in its place in a copy of the page's words. */
    void copyRefsOver(@Nullable Object[] copy) {
      for (int left = savedWords(); left != 0; left &= left - 1) {
        int offset = Integer.numberOfTrailingZeros(left);
        copy[offset] = refs[offset];
      }
    }

    private int savedWords() {
      return (int) SAVED.getAcquire(this);
    }

    private boolean save(int index) {
      if (has(index)) {
        return false;
      }
      if (bits != NO_BITS) {
        bits[index % PAGE_WORDS] = RawMemory.loadBits(location, index);
      }
      if (refs != NO_REFS) {
        refs[index % PAGE_WORDS] = RawMemory.loadRef(location, index);
      }
      SAVED.setRelease(this, savedWords() | (1 << index));
      return true;
    }
  }
}
