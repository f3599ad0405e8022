package io.txsync.agent.sandbox;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The stores that a scout would have made, kept so that its own loads see them.
 *
 * <p>A word is an object and a position in it. Hashing objects would write their headers, so its
 * key depends on the field or the index alone. For a field it is a constant, and a load of a field
 * that the scout never stored to costs one test of {@link #storedKeys}.
 */
abstract class StoreBuffer {
  /** Keys are below this: one for each bit of {@link #storedKeys}. */
  static final int KEYS = Long.SIZE;

  /** A power of two. Few, because every scout clears them. */
  private static final int BUCKETS = 16;

  /** Later stores are forgotten. That can mislead a scout, but keeps the chains short. */
  private static final int CAPACITY = 256;

  /** One buffered word. Like a cell's value, it uses either the bits or the reference. */
  static final class Store {
    @Nullable Object target;
    long position;
    long bits;
    @Nullable Object ref;

    /** In the same bucket. */
    private @Nullable Store next;

    /** In the list of all stores, used or not. */
    private @Nullable Store nextMade;
  }

  private final @Nullable Store[] buckets = new Store[BUCKETS];

  /** Heads the list of all stores, and is none itself. */
  private final Store made = new Store();

  private Store lastUsed = made;

  /** A bit for the key of each buffered word. */
  private long storedKeys;

  private int size;

  /** Whether {@link #beforeStore} is to be called. */
  boolean watchesStores;

  /** Tells whether a store to {@code target} is to be buffered. */
  abstract boolean beforeStore(Object target);

  final @Nullable Store find(Object target, long position, int key) {
    Store store = mayHold(key) ? buckets[key & (BUCKETS - 1)] : null;
    while (store != null && (store.target != target || store.position != position)) {
      store = store.next;
    }
    return store;
  }

  final boolean mayHold(int key) {
    return (storedKeys & (1L << key)) != 0;
  }

  /** The buffered reference if there is one, or else {@code loaded}. */
  final @Nullable Object refOr(@Nullable Object loaded, Object target, long position, int key) {
    Store store = find(target, position, key);
    return store == null ? loaded : store.ref;
  }

  final int intOr(int loaded, Object target, long position, int key) {
    Store store = find(target, position, key);
    return store == null ? loaded : (int) store.bits;
  }

  final void put(Object target, long position, int key, long bits, @Nullable Object ref) {
    if (watchesStores && !beforeStore(target)) {
      return;
    }
    Store store = find(target, position, key);
    if (store == null) {
      if (size == CAPACITY) {
        return;
      }
      store = add(key);
      store.target = target;
      store.position = position;
    }
    store.bits = bits;
    store.ref = ref;
  }

  /** Forgets every store, and the objects they refer to. */
  final void clearStores() {
    if (size == 0) {
      return;
    }
    for (Store store = made.nextMade;
        store != null && store.target != null;
        store = store.nextMade) {
      store.target = null;
      store.ref = null;
    }
    Arrays.fill(buckets, null);
    lastUsed = made;
    storedKeys = 0;
    size = 0;
  }

  private Store add(int key) {
    Store store = lastUsed.nextMade;
    if (store == null) {
      store = new Store();
      lastUsed.nextMade = store;
    }
    lastUsed = store;
    store.next = buckets[key & (BUCKETS - 1)];
    buckets[key & (BUCKETS - 1)] = store;
    storedKeys |= 1L << key;
    size++;
    return store;
  }
}
