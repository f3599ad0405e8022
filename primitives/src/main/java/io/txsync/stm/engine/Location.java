package io.txsync.stm.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The storage behind a cell or an array of cells. Raw access is package-private, so the public cell
 * classes extend these without exposing it.
 */
public abstract sealed class Location {
  /** Resolves the classes that {@link #store} tests for, so that no commit has to load one. */
  static final List<Class<?>> KINDS =
      List.of(OfBits.class, OfRef.class, OfInts.class, OfLongs.class, OfRefs.class);

  private Location() {}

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
}
