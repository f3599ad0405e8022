package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A collection's storage, or a range of it, whose items can be visited as of one instant.
 *
 * @param <T> the type of the items, which are immutable
 */
interface Scannable<T> {
  /** Up to about here, logging the reads costs less than opening a snapshot. */
  int SMALL = 32;

  /** Opens a snapshot of all that {@link #visit} reads, unless there are few items or it cannot. */
  @Nullable CellReader tryOpen();

  /**
   * Passes on the items in order while {@code visitor} returns true; tells whether it always did.
   */
  boolean visit(CellReader reader, Predicate<? super T> visitor);

  /**
   * As {@link #visit}, for the items of one instant. The visitor sees each once, and may do
   * anything. Outside a transaction this keeps no log and no copy, and holds no writer up.
   */
  default boolean scan(Predicate<? super T> visitor) {
    if (CellReader.isInSnapshot()) {
      return visit(CellReader.ORDINARY, visitor);
    }
    try (CellReader snapshot = tryOpen()) {
      if (snapshot != null) {
        return visit(snapshot, visitor);
      }
    }
    for (T item : Stm.atomic(() -> items(CellReader.ORDINARY))) {
      if (!visitor.test(item)) {
        return false;
      }
    }
    return true;
  }

  /** As {@link #scan}, to the end. */
  default void forEach(Consumer<? super T> action) {
    scan(
        item -> {
          action.accept(item);
          return true;
        });
  }

  /** The same storage, with each item turned into another as it is visited. */
  default <R> Scannable<R> map(Function<? super T, R> function) {
    return new Scannable<>() {
      @Override
      public @Nullable CellReader tryOpen() {
        return Scannable.this.tryOpen();
      }

      @Override
      public boolean visit(CellReader reader, Predicate<? super R> visitor) {
        return Scannable.this.visit(reader, item -> visitor.test(function.apply(item)));
      }
    };
  }

  /** Returns the items in a list of the caller's own. */
  default List<T> items(CellReader reader) {
    List<T> items = new ArrayList<>();
    visit(reader, items::add);
    return items;
  }
}
