package io.txsync.agent.sandbox;

import org.jspecify.annotations.Nullable;

/**
 * The stores that a scout would have made, kept so that its own loads see them.
 *
 * <p>A word is an object and a position in it. Hashing objects would write their headers, so the
 * bucket depends on the field or the index alone. For a field it is a constant, and a load of a
 * field that the scout never stored to costs one test.
 */
abstract class StoreBuffer {
  /** Fields use the lower half of the buckets, and array elements the upper. */
  static final int HALF = 64;

  /** Later stores are forgotten. That can mislead a scout, but keeps the chains short. */
  private static final int CAPACITY = 256;

  /** One buffered word. Like a cell's value, it uses either the bits or the reference. */
  static final class Store {
    final Object target;
    final long position;
    final @Nullable Store next;
    long bits;
    @Nullable Object ref;

    Store(Object target, long position, @Nullable Store next) {
      this.target = target;
      this.position = position;
      this.next = next;
    }
  }

  /** Made at the first store, since many scouts only read. */
  private @Nullable Store @Nullable [] buckets;

  private int size;

  final @Nullable Store find(Object target, long position, int bucket) {
    Store store = buckets == null ? null : buckets[bucket];
    while (store != null && (store.target != target || store.position != position)) {
      store = store.next;
    }
    return store;
  }

  final void put(Object target, long position, int bucket, long bits, @Nullable Object ref) {
    Store store = find(target, position, bucket);
    if (store == null) {
      if (size == CAPACITY) {
        return;
      }
      if (buckets == null) {
        buckets = new Store[2 * HALF];
      }
      store = new Store(target, position, buckets[bucket]);
      buckets[bucket] = store;
      size++;
    }
    store.bits = bits;
    store.ref = ref;
  }
}
