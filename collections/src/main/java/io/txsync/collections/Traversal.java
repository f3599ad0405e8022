package io.txsync.collections;

import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the items of one instant, in the calling thread or in parallel. A parallel pass
 * first copies the items to a list, which a stream can split. A transaction or a snapshot belongs
 * to its thread, so inside either the pass is never parallel.
 */
final class Traversal<T> {
  private final Scannable<T> items;
  private final IntSupplier size;

  Traversal(Scannable<T> items, IntSupplier size) {
    this.items = items;
    this.size = size;
  }

  /** Returns a stream that is parallel from {@code threshold} items on. It cannot end early. */
  Stream<T> stream(long threshold) {
    if (isParallel(threshold)) {
      List<T> copy = new ArrayList<>(size.getAsInt());
      items.scan(copy::add);
      return copy.parallelStream();
    }
    return Stream.of(items).mapMulti(Scannable::forEach);
  }

  void forEach(long threshold, Consumer<? super T> action) {
    requireNonNull(action, "action");
    stream(threshold).forEach(action);
  }

  <U> void forEach(
      long threshold,
      Function<? super T, ? extends @Nullable U> transformer,
      Consumer<? super U> action) {
    requireNonNull(action, "action");
    this.<U>results(threshold, transformer).forEach(action);
  }

  <U> @Nullable U search(long threshold, Function<? super T, ? extends @Nullable U> function) {
    requireNonNull(function, "searchFunction");
    if (isParallel(threshold)) {
      return this.<U>results(threshold, function).findAny().orElse(null);
    }
    List<U> found = new ArrayList<>(1);
    items.scan(
        item -> {
          U result = function.apply(item);
          if (result != null) {
            found.add(result);
          }
          return result == null;
        });
    return found.isEmpty() ? null : found.get(0);
  }

  /** Null stands for no result, so the reducer never sees it, even if it has returned it. */
  @SuppressWarnings("NullAway") // a stream allows null as the identity
  <U> @Nullable U reduce(
      long threshold,
      Function<? super T, ? extends @Nullable U> transformer,
      BiFunction<? super U, ? super U, ? extends U> reducer) {
    requireNonNull(reducer, "reducer");
    return this.<U>results(threshold, transformer)
        .reduce(
            null,
            (left, right) -> {
              if (left == null || right == null) {
                return left == null ? right : left;
              }
              return reducer.apply(left, right);
            });
  }

  @SuppressWarnings("NullAway") // the nulls are filtered out
  private <U> Stream<U> results(
      long threshold, Function<? super T, ? extends @Nullable U> transformer) {
    requireNonNull(transformer, "transformer");
    return stream(threshold).<U>map(transformer).filter(Objects::nonNull);
  }

  private boolean isParallel(long threshold) {
    return threshold <= Integer.MAX_VALUE
        && !Stm.inTransaction()
        && !CellReader.isInSnapshot()
        && size.getAsInt() >= Math.max(threshold, 2);
  }
}
