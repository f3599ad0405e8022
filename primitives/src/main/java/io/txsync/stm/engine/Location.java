package io.txsync.stm.engine;

import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The storage behind a cell or an array of cells. Raw access is package-private, so the public cell
 * classes extend these without exposing it.
 */
public abstract sealed class Location {
  /** Resolves the classes that {@link #store} tests for, so that no commit has to load one. */
  static final List<Class<?>> KINDS =
      List.of(OfBits.class, OfRef.class, OfInts.class, OfLongs.class, OfRefs.class, OfNode.class);

  /** Initializes {@link Sum}, which the agent's scouts need and may not initialize themselves. */
  static final List<Sum> SUMS = List.of(Sum.values());

  private static final VarHandle WATCHES =
      VarHandles.field(MethodHandles.lookup(), "watches", short.class);

  /**
   * How many {@link Watches} are on these words. It is short enough to fit the padding of most
   * cells, and sticks if it reaches its maximum, which only costs writers a look at the table.
   */
  private volatile short watches;

  /** Random. Unlike the identity hash, it needs no call into the JVM on first use. */
  private final byte salt = (byte) ThreadLocalRandom.current().nextInt();

  private Location() {}

  /** One of 64 bits, the same each time for a word. */
  final long filterBit(int index) {
    return 1L << (salt + index);
  }

  final boolean isWatched() {
    return watches != 0;
  }

  final void countWatches(int change) {
    short count;
    do {
      count = watches;
    } while (count != Short.MAX_VALUE
        && !WATCHES.compareAndSet(this, count, (short) (count + change)));
  }

  /** The top bits are the good ones: 2^32 over the golden ratio spreads consecutive indexes. */
  final int hashOfWord(int index) {
    return (System.identityHashCode(this) + index) * 0x9E3779B9;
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
   * A plain write. It is one method for all kinds and calls no other, so that if the first store of
   * a commit finds room on the stack, the rest do too: half a commit could never be undone.
   */
  final void store(int index, long bits, @Nullable Object ref) {
    if (this instanceof OfBits cell) {
      cell.value = bits;
    } else if (this instanceof OfRefs array) {
      array.values[index] = ref;
    } else if (this instanceof OfNode node) {
      switch (index) {
        case 0 -> node.first = ref;
        case 1 -> node.second = ref;
        case 2 -> node.third = ref;
        case 3 -> node.fourth = ref;
        default -> node.mark = (byte) bits;
      }
    } else if (this instanceof OfRef cell) {
      cell.value = ref;
    } else if (this instanceof OfLongs array) {
      array.values[index] = bits;
    } else {
      ((OfInts) this).values[index] = (int) bits;
    }
  }

  /** One number of up to 64 bits. */
  public abstract static non-sealed class OfBits extends Location {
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

  /** One reference. */
  public abstract static non-sealed class OfRef extends Location {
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

  /** Four references, and at index 4 a byte: the words of a linked structure's node. */
  public abstract static non-sealed class OfNode extends Location {
    /** The index of the byte. */
    protected static final int MARK = 4;

    @Nullable Object first;
    @Nullable Object second;
    @Nullable Object third;
    @Nullable Object fourth;
    byte mark;

    /** Starts out holding nulls and {@code mark}. */
    protected OfNode(byte mark) {
      this.mark = mark;
    }

    /** Gives a word of a node that no other thread can reach a value that no rollback undoes. */
    protected final void initialize(int index, @Nullable Object ref) {
      switch (index) {
        case 0 -> first = ref;
        case 1 -> second = ref;
        case 2 -> third = ref;
        default -> fourth = ref;
      }
    }

    @Override
    final long loadBits(int index) {
      return index == MARK ? mark : 0;
    }

    @Override
    final @Nullable Object loadRef(int index) {
      return switch (index) {
        case 0 -> first;
        case 1 -> second;
        case 2 -> third;
        case 3 -> fourth;
        default -> null;
      };
    }

    @Override
    final boolean holds(int index, long bits, @Nullable Object ref) {
      return index == MARK ? mark == bits : loadRef(index) == ref;
    }
  }

  /** Packed {@code int}s. */
  public abstract static non-sealed class OfInts extends Location {
    final int[] values;

    /** Takes {@code values} over. */
    protected OfInts(int[] values) {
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
  public abstract static non-sealed class OfLongs extends Location {
    final long[] values;

    /** Takes {@code values} over. */
    protected OfLongs(long[] values) {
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
  public abstract static non-sealed class OfRefs extends Location {
    /** Exactly an {@code Object[]}, so that no store into it can fail. */
    final @Nullable Object[] values;

    /** Takes {@code values} over. */
    protected OfRefs(@Nullable Object[] values) {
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

  /** The words of a hash table; see {@link Tables}. Their number is a power of two. */
  public abstract static class OfSlots extends OfRefs {
    /** Takes {@code values} over. */
    protected OfSlots(@Nullable Object[] values) {
      super(values);
    }

    /** The word that the low bits of {@code hash} select. */
    protected final int indexFor(int hash) {
      return hash & (values.length - 1);
    }
  }
}
