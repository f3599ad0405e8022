package io.txsync.collections;

import static io.txsync.collections.DequeStore.BACK;
import static io.txsync.collections.DequeStore.FRONT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.Blocking;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.TxListNode;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A stand-in for {@link LinkedBlockingDeque} whose calls, blocking ones included, can be combined
 * in a {@linkplain Stm transaction}. Elements may not be null.
 *
 * <pre>{@code
 * BlockingDeque<Job> waiting = new TxDeque<>(), running = new TxDeque<>(4);
 * Stm.atomic(() -> running.put(waiting.take())); // waits for a job and a place at the same time
 * Job next = Stm.orElse(() -> urgent.take(), () -> routine.take());
 * }</pre>
 *
 * <p>Each call, bulk calls included, is atomic by itself and joins an enclosing transaction. There,
 * a call that has to wait {@linkplain Stm#retryFor retries} the whole transaction. Calls at
 * opposite ends conflict only if the deque is nearly empty or full. Iterators are weakly consistent
 * outside a transaction, and show the transaction's view inside one.
 *
 * <p>{@code forEach}, {@code contains}, {@code toArray} and {@code toString} read one instant, and
 * hold no writer up.
 *
 * <p>What a map's function adds reaches other threads when the function returns. So if it fills the
 * whole capacity by itself and then calls {@code put}, it gets an {@link IllegalStateException}
 * instead of waiting for ever. It can add them in {@link Stm#outside} or {@link Stm#afterCommit}.
 *
 * <p>The filter of {@code removeIf}, and {@code contains} of the collection given to {@code
 * removeAll} or {@code retainAll}, run in a transaction and <b>may run more than once</b>. See the
 * {@linkplain io.txsync.collections package} for what callbacks may do.
 *
 * <h2>Differences from {@code LinkedBlockingDeque}</h2>
 *
 * <ul>
 *   <li>An {@code addAll} that does not fit, or a {@code removeIf} that throws, changes nothing.
 *   <li>{@code forEach} runs over a snapshot.
 *   <li>{@link #drainTo(Collection, int) drainTo} has rules of its own.
 *   <li>The class is final.
 * </ul>
 *
 * @param <E> the type of the elements
 */
public final class TxDeque<E> extends AbstractBlockingDeque<E>
    implements BlockingDeque<E>, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Serialized as a proxy that holds only the capacity. */
  private final DequeStore<E> store;

  /** Creates an empty deque with a capacity of {@link Integer#MAX_VALUE}. */
  public TxDeque() {
    this(Integer.MAX_VALUE);
  }

  /**
   * Creates an empty deque that holds up to {@code capacity} elements.
   *
   * @throws IllegalArgumentException if the capacity is not positive
   */
  public TxDeque(int capacity) {
    if (capacity <= 0) {
      throw new IllegalArgumentException("capacity is not positive: " + capacity);
    }
    this.store = new DequeStore<>(capacity, List.of());
  }

  /** Creates a deque of the elements of {@code source}, with the largest capacity. */
  public TxDeque(Collection<? extends E> source) {
    this.store = new DequeStore<>(Integer.MAX_VALUE, new ArrayList<E>(source));
  }

  @Override
  public int size() {
    return (int) Math.min(store.size.get(), Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return store.size.isBelow(1);
  }

  @Override
  public int remainingCapacity() {
    return Math.max(store.capacity - size(), 0);
  }

  @Override
  public boolean contains(@Nullable Object element) {
    if (element == null) {
      return false;
    }
    // A transaction should depend on nothing behind the match, and a scan would read it all.
    return OptimisticRead.areReadsLogged()
        ? super.contains(element)
        : !store.scan(each -> !element.equals(each));
  }

  /** Runs {@code action} once for each element of one instant. It may change the deque. */
  @Override
  public void forEach(Consumer<? super E> action) {
    requireNonNull(action, "action");
    store.scan(
        element -> {
          action.accept(element);
          return true;
        });
  }

  /**
   * Appends all of {@code elements} in one atomic step.
   *
   * @throws IllegalStateException if they do not all fit, in which case none is added
   * @throws IllegalArgumentException if the argument is this deque
   */
  @Override
  public boolean addAll(Collection<? extends E> elements) {
    requireOther(elements);
    Collection<? extends E> source = repeatable(elements);
    return Stm.atomic(
        () -> {
          List<E> added = new ArrayList<>(source);
          if (!store.offerAll(added)) {
            throw new IllegalStateException("Deque full");
          }
          return !added.isEmpty();
        });
  }

  /** Removes in one atomic step. The filter may run more than once for an element. */
  @Override
  public boolean removeIf(Predicate<? super E> filter) {
    requireNonNull(filter, "filter");
    return Stm.atomic(
        () -> {
          // All verdicts come first, so that a filter that reads the deque sees no removal.
          List<TxListNode<E>> doomed = store.nodes();
          long detached = store.detached.get();
          doomed.removeIf(node -> !passes(node.value(), filter));
          if (store.detached.get() != detached) { // by the filter
            doomed.retainAll(new HashSet<>(store.nodes()));
          }
          doomed.forEach(store::remove);
          return !doomed.isEmpty();
        });
  }

  @Override
  public void clear() {
    Stm.atomic(() -> store.clear());
  }

  /** As {@link #drainTo(Collection, int)}, for all of the elements. */
  @Override
  public int drainTo(Collection<? super E> target) {
    return drainTo(target, Integer.MAX_VALUE);
  }

  /**
   * Takes up to {@code maxElements} from the front in one atomic step, and adds each to {@code
   * target} exactly once.
   *
   * <p>A transactional target gets them in the same step, all or none. An ordinary one gets them
   * just afterwards. If it throws, those that it has not accepted go back to the front, even if the
   * deque has filled up meanwhile.
   *
   * <p>Adding to an ordinary collection cannot be undone, so inside a transaction it makes that
   * {@linkplain Stm#irrevocable irrevocable}. Should the transaction throw later, the elements are
   * in both places.
   *
   * @throws IllegalArgumentException if the target is this deque
   */
  @Override
  public int drainTo(Collection<? super E> target, int maxElements) {
    requireOther(target);
    if (target instanceof TxCollection) {
      return Stm.atomic(
          () -> {
            List<E> taken = store.pollFront(maxElements);
            target.addAll(taken);
            return taken.size();
          });
    }
    if (Stm.inTransaction() && maxElements > 0 && !isEmpty()) {
      Stm.irrevocable(() -> {});
    }
    List<E> taken = Stm.atomic(() -> store.pollFront(maxElements));
    int added = 0;
    try {
      for (; added < taken.size(); added++) {
        target.add(taken.get(added));
      }
    } finally {
      putBack(taken.subList(added, taken.size()));
    }
    return added;
  }

  /** Returns an unmodifiable copy of the elements of one instant, from first to last. */
  public List<E> snapshot() {
    return Collections.unmodifiableList(elements());
  }

  @Override
  public Spliterator<E> spliterator() {
    return Spliterators.spliteratorUnknownSize(iterator(), characteristics() | Spliterator.ORDERED);
  }

  @Override
  List<E> elements() {
    List<E> elements = new ArrayList<>();
    store.scan(elements::add);
    return elements;
  }

  @Override
  boolean offerAt(int end, E element) {
    requireNonNull(element, "element");
    return store.tryOfferUnlogged(end, element) || Stm.atomic(() -> store.offer(end, element));
  }

  @Override
  boolean offerAt(int end, E element, long nanos) throws InterruptedException {
    requireNonNull(element, "element");
    return store.tryOfferUnlogged(end, element)
        || Blocking.awaitRoom(store.size, store.capacity, () -> store.offer(end, element), nanos);
  }

  @Override
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  @Nullable E pollAt(int end) {
    E element = store.tryPollUnlogged(end);
    return element != null || store.isSurelyEmpty() ? element : Stm.atomic(() -> store.poll(end));
  }

  @Override
  @Nullable E pollAt(int end, long nanos) throws InterruptedException {
    E element = store.tryPollUnlogged(end);
    return element != null ? element : Blocking.await(() -> store.poll(end), nanos);
  }

  @Override
  @Nullable E peekAt(int end) {
    return store.peek(end);
  }

  @Override
  Iterator<E> iteratorToward(int end) {
    return new DequeIterator<>(store, end);
  }

  @Override
  boolean removeFirstToward(int end, @Nullable Object element) {
    return element != null
        && Stm.atomic(
            () -> {
              for (Iterator<E> each = iteratorToward(end); each.hasNext(); ) {
                if (element.equals(each.next())) {
                  each.remove();
                  return true;
                }
              }
              return false;
            });
  }

  /** An earlier call of the filter may have removed the element. */
  private static <E> boolean passes(@Nullable E element, Predicate<? super E> filter) {
    return element != null && filter.test(element);
  }

  private void putBack(List<E> elements) {
    if (!elements.isEmpty()) {
      Stm.atomic(
          () -> {
            for (int i = elements.size() - 1; i >= 0; i--) {
              store.push(FRONT, elements.get(i));
            }
          });
    }
  }

  private void requireOther(Collection<?> collection) {
    if (requireNonNull(collection, "collection") == this) {
      throw new IllegalArgumentException("the argument is this deque");
    }
  }

  /**
   * Writes a snapshot.
   *
   * @serialData the elements from first to last, then null; there is no count for a reader to trust
   */
  @Serial
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    for (E element : elements()) {
      out.writeObject(element);
    }
    out.writeObject(null);
  }

  /** Accepts more elements than the capacity, which a failed {@code drainTo} can leave. */
  @Serial
  @SuppressWarnings("unchecked") // as with any collection, the stream's types cannot be checked
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(store, "list");
    StreamReader reader = StreamReader.of(in);
    for (Object read = reader.readObject(); read != null; read = reader.readObject()) {
      E element = (E) read;
      Stm.atomic(() -> store.push(BACK, element));
    }
  }
}
