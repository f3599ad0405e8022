package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.runtime.Accesses;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A fixed number of transactional references, packed as in an array; any may be null. Each method
 * joins the caller's {@linkplain Stm transaction}, or is one by itself, and throws {@link
 * IndexOutOfBoundsException} for an index outside the array.
 *
 * @param <T> the type of the elements
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxArray<T> extends Location.OfRefs {
  /** Creates {@code length} nulls. */
  public TxArray(int length) {
    super(new Object[length]);
  }

  /** Creates a copy of {@code initialValues}. */
  public TxArray(@Nullable T[] initialValues) {
    super(Arrays.copyOf(initialValues, initialValues.length, Object[].class));
  }

  /** Returns the number of elements. */
  @Override
  public int length() {
    return super.length();
  }

  /** Returns an element. */
  @SuppressWarnings("unchecked") // only a T is ever stored
  public @Nullable T get(int index) {
    return (T) Accesses.readRef(this, Objects.checkIndex(index, length()));
  }

  /** Sets an element. */
  public void set(int index, @Nullable T value) {
    Accesses.writeRef(this, Objects.checkIndex(index, length()), value);
  }

  /** Sets an element if it is the very object {@code expected}, and tells whether it was. */
  public boolean compareAndSet(int index, @Nullable T expected, @Nullable T value) {
    return Accesses.compareAndWriteRef(this, Objects.checkIndex(index, length()), expected, value);
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new element. */
  public @Nullable T updateAndGet(int index, UnaryOperator<@Nullable T> update) {
    return Stm.atomic(
        () -> {
          T value = update.apply(get(index));
          set(index, value);
          return value;
        });
  }

  @Override
  public String toString() {
    return Elements.toString(length(), this::get);
  }
}
