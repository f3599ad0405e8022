package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.runtime.Accesses;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A transactional reference. Each method joins the caller's {@linkplain Stm transaction}, or is one
 * by itself. Only the reference is transactional, so point it at immutable objects, or at objects
 * whose state is in cells.
 *
 * @param <T> the type of the value, which may be nullable
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxRef<T extends @Nullable Object> extends Location.OfRef {
  /** Creates a cell that holds {@code initialValue}. */
  public TxRef(T initialValue) {
    super(initialValue);
  }

  /** Returns the value. */
  @SuppressWarnings({"unchecked", "NullAway"}) // only a T is ever stored
  public T get() {
    return (T) Accesses.readRef(this, 0);
  }

  /** Sets the value. */
  public void set(T value) {
    Accesses.writeRef(this, 0, value);
  }

  /** Sets the value if it is the very object {@code expected}, and tells whether it was. */
  public boolean compareAndSet(T expected, T value) {
    return Accesses.compareAndWriteRef(this, 0, expected, value);
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new value. */
  public T updateAndGet(UnaryOperator<T> update) {
    return Stm.atomic(
        () -> {
          T value = update.apply(get());
          set(value);
          return value;
        });
  }

  @Override
  public String toString() {
    return String.valueOf(get());
  }
}
