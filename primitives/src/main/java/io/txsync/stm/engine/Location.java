package io.txsync.stm.engine;

import io.txsync.internal.spi.ProgramData;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The storage behind a cell, a node or an array of cells. Raw access is package-private, so the
 * public cell classes extend these without exposing it; {@link RawMemory} offers it to engines.
 */
public abstract sealed class Location permits Partition, Location.OfNode, Location.OfArray {
  /** Resolves the classes that {@link #store} tests for, so that no commit has to load one. */
  static final List<Class<?>> KINDS =
      List.of(
          OfBits.class,
          OfRef.class,
          OfInts.class,
          OfLongs.class,
          OfRefs.class,
          OfNode.class,
          OfWideNode.class);

  /** Initializes {@link Sum}, which the agent's scouts need and may not initialize themselves. */
  static final List<Sum> SUMS = List.of(Sum.values());

  Location() {}

  /** Type tests, because a virtual call here would have too many targets to be inlined. */
  final Partition partitionOf(int index) {
    if (this instanceof Partition own) {
      return own;
    }
    if (this instanceof OfNode node) {
      return node.generation.partition();
    }
    OfArray array = (OfArray) this;
    return array.stripes[index >>> array.stripeShift];
  }

  /**
   * Stands for the address. Nodes are many and short-lived, so they carry a random number: the
   * first use of an identity hash is a call into the JVM.
   */
  final int hash() {
    return this instanceof OfNode node
        ? node.hashAndMark >>> OfNode.MARK_BITS
        : System.identityHashCode(this);
  }

  /** A racy read of a numeric word. */
  long loadBits(int index) {
    return 0;
  }

  /** A racy read of a reference word. */
  @Nullable Object loadRef(int index) {
    return null;
  }

  /** Whether a racy read finds the given value. */
  abstract boolean holds(int index, long bits, @Nullable Object ref);

  /**
   * Plain writes of one word, and then of those of a log from {@code rest} on. It is one method for
   * all kinds and makes no call, so that no stack overflow can leave half a commit.
   */
  @ProgramData
  static void store(
      Location location, int index, long bits, @Nullable Object ref, @Nullable LogEntry rest) {
    while (true) {
      if (location instanceof OfBits cell) {
        cell.value = bits;
      } else if (location instanceof OfRefs array) {
        array.values[index] = ref;
      } else if (location instanceof OfNode node) {
        switch (index) {
          case 0 -> node.first = ref;
          case 1 -> node.second = ref;
          case 2 -> node.third = ref;
          case 3 -> ((OfWideNode) node).fourth = ref;
          default -> node.hashAndMark = (node.hashAndMark & ~OfNode.MAX_MARK) | (int) bits;
        }
      } else if (location instanceof OfRef cell) {
        cell.value = ref;
      } else if (location instanceof OfLongs array) {
        array.values[index] = bits;
      } else {
        ((OfInts) location).values[index] = (int) bits;
      }
      if (rest == null || rest.location == null) {
        return;
      }
      location = rest.location;
      index = rest.index;
      bits = rest.bits;
      ref = rest.ref;
      rest = rest.next;
    }
  }

  /** One number of up to 64 bits, which is a partition by itself. */
  public abstract static non-sealed class OfBits extends Partition {
    long value;

    /** Starts out holding {@code value}. */
    protected OfBits(long value) {
      this.value = value;
    }

    @Override
    final long loadBits(int index) {
      return value;
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return value == bits;
    }
  }

  /** One reference, which is a partition by itself. */
  public abstract static non-sealed class OfRef extends Partition {
    @Nullable Object value;

    /** Starts out holding {@code value}. */
    protected OfRef(@Nullable Object value) {
      this.value = value;
    }

    @Override
    final @Nullable Object loadRef(int index) {
      return value;
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return value == ref;
    }
  }

  /**
   * Three references, and a small number at {@link #MARK}, in the partition of a linked structure.
   */
  public abstract static non-sealed class OfNode extends Location {
    /** The index of the number. */
    public static final int MARK = 4;

    /** Room for the height of any balanced tree. The hash keeps the other 25. */
    static final int MARK_BITS = 7;

    /** The largest mark. The least is zero. */
    public static final int MAX_MARK = (1 << MARK_BITS) - 1;

    final NodePartition.Generation generation;
    @Nullable Object first;
    @Nullable Object second;
    @Nullable Object third;

    /** The mark is the low bits. The others never change, so a racy read of them is exact. */
    int hashAndMark;

    /** Starts out holding nulls and {@code mark}. */
    protected OfNode(NodePartition partition, int mark) {
      this.generation = partition.generation;
      this.hashAndMark = (ThreadLocalRandom.current().nextInt() & ~MAX_MARK) | mark;
    }

    /**
     * Starts out holding three references. It spares the cost of a random number.
     *
     * @param seed seldom the same for two nodes of the partition
     */
    protected OfNode(NodePartition partition, Object first, Object second, Object third, int seed) {
      // These come before any check for null, after which a store needs the collector's barrier.
      this.first = first;
      this.second = second;
      this.third = third;
      this.hashAndMark = (seed * RawMemory.SPREAD) & ~MAX_MARK;
      this.generation = partition.generation;
    }

    @Override
    final long loadBits(int index) {
      return index == MARK ? hashAndMark & MAX_MARK : 0;
    }

    @Override
    final @Nullable Object loadRef(int index) {
      return switch (index) {
        case 0 -> first;
        case 1 -> second;
        case 2 -> third;
        case 3 -> this instanceof OfWideNode wide ? wide.fourth : null;
        default -> null;
      };
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return index == MARK ? loadBits(MARK) == bits : loadRef(index) == ref;
    }
  }

  /** A node with a fourth reference, which would make a list's nodes a quarter larger. */
  public abstract static class OfWideNode extends OfNode {
    @Nullable Object fourth;

    /** Starts out holding nulls and {@code mark}. */
    protected OfWideNode(NodePartition partition, int mark) {
      super(partition, mark);
    }
  }

  /** Packed words, in equal ranges that each have a {@link Stripe} as their partition. */
  public abstract static sealed class OfArray extends Location {
    final Stripe[] stripes;

    /** A word's stripe is its index, shifted right by this much. */
    final int stripeShift;

    OfArray(int length) {
      this.stripeShift = Stripe.shiftFor(length);
      this.stripes = Stripe.newStripes(length, stripeShift);
    }
  }

  /** Packed {@code int}s. */
  public abstract static non-sealed class OfInts extends OfArray {
    final int[] values;

    /** Takes {@code values} over. */
    protected OfInts(int[] values) {
      super(values.length);
      this.values = values;
    }

    /** The number of words. */
    protected int length() {
      return values.length;
    }

    @Override
    final long loadBits(int index) {
      return values[index];
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return values[index] == bits;
    }
  }

  /** Packed {@code long}s. */
  public abstract static non-sealed class OfLongs extends OfArray {
    final long[] values;

    /** Takes {@code values} over. */
    protected OfLongs(long[] values) {
      super(values.length);
      this.values = values;
    }

    /** The number of words. */
    protected int length() {
      return values.length;
    }

    @Override
    final long loadBits(int index) {
      return values[index];
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return values[index] == bits;
    }
  }

  /** Packed references. */
  public abstract static non-sealed class OfRefs extends OfArray {
    /** Exactly an {@code Object[]}, so that no store into it can fail. */
    final @Nullable Object[] values;

    /** Takes {@code values} over. */
    protected OfRefs(@Nullable Object[] values) {
      super(values.length);
      this.values = values;
    }

    /** The number of words. */
    protected int length() {
      return values.length;
    }

    @Override
    final @Nullable Object loadRef(int index) {
      return values[index];
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return values[index] == ref;
    }
  }
}
