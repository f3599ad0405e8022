package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxRef;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.Reservations;
import io.txsync.stm.parts.TxCount;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The relaxed AVL tree behind {@link TxTreeMap}. Its nodes are also in a list, in ascending order,
 * so that a scan takes one step for each entry and no rotation disturbs it.
 *
 * <p>Methods that follow links must be called in a transaction, unless they say otherwise. Single
 * keys are changed by {@link TreeUpdates}.
 */
final class TreeStore<K, V> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Any commit to the tree spoils one. The first warms the cache, so the second is far shorter. */
  private static final int OPTIMISTIC_READS = 2;

  /**
   * A bulk change of this many entries, and of one in every few, builds a new tree. That takes less
   * time and memory than logging a path for each. One of fewer in every few still logs no search.
   */
  static final int MIN_REBUILT_ENTRIES = 512;

  private static final int MAX_NODES_PER_REBUILT_ENTRY = 16;

  /** The turn of a search that has arrived. */
  static final int HERE = -1;

  /**
   * Stands for any value, and for none, in {@link TreeUpdates#trySetUnlogged}. That class has no
   * initializer, as its first use may have no stack for one.
   */
  static final Object ANY = new Object();

  static final Object FAILED = new Object();

  /** A node, and the value that it had when it was found. */
  record Found<K, V>(TreeNode<K, V> node, V value) {}

  final transient @Nullable Comparator<? super K> comparator;

  /** Keyless. Its left link is the root, and it heads the list. */
  final transient TreeNode<K, V> header;

  /** Also the partition of every node. */
  final transient TxCount size;

  final transient Reservations reservations = Reservations.byOrder(this::compare);

  /**
   * Replaced whenever many nodes are dropped at once, without being marked as removed. A count
   * could recur after a rollback, which an iterator may outlive.
   */
  final transient TxRef<Object> epoch = new TxRef<>(new Object());

  /**
   * Whether the last insertion was above all other keys. The next then goes there with one
   * comparison. It is racy, and only a hint.
   */
  transient boolean expectsAppend;

  /** Makes the entries the cells' initial values, which no rollback can take away. */
  @SuppressWarnings("NullAway") // the header's key is never read
  TreeStore(@Nullable Comparator<? super K> comparator, List<Map.Entry<K, V>> entries) {
    this.comparator = comparator;
    this.size = new TxCount(0);
    this.header = new TreeNode<>(size, null, null, TreeNode.HEADER_RANK);
    EntryList<K, V> batch = new EntryList<>(entries.size());
    entries.forEach(entry -> batch.add(entry.getKey(), entry.getValue()));
    TreeBuilder<K, V> builder = builder(batch);
    header.initLink(LEFT, builder.build());
    header.initLink(NEXT, builder.first());
    size.init(builder.count());
  }

  @SuppressWarnings("unchecked") // a key of the wrong type gets its ClassCastException
  int compare(Object key, Object other) {
    return comparator == null
        ? ((Comparable<Object>) key).compareTo(other)
        : comparator.compare((K) key, (K) other);
  }

  /** Needs no transaction. */
  @Nullable V get(Object key) {
    for (int tries = 0; tries < OPTIMISTIC_READS; tries++) {
      long stamp = OptimisticRead.start(size);
      if (stamp == OptimisticRead.NONE) {
        break;
      }
      TreeNode<K, V> node = peekNode(key, stamp);
      V value = node == null ? null : node.peekValue();
      if (node != header && OptimisticRead.validate(size, stamp)) {
        return value;
      }
    }
    return OptimisticRead.areReadsLogged()
        ? getInTransaction(key)
        : OptimisticRead.lookUp(
            reservations, () -> OptimisticRead.orTransaction(size, () -> getInTransaction(key)));
  }

  /** As {@link #nearest}, with the node's value. Needs no transaction. */
  @Nullable Found<K, V> find(@Nullable K key, boolean inclusive, int side) {
    for (int tries = 0; tries < OPTIMISTIC_READS; tries++) {
      long stamp = OptimisticRead.start(size);
      if (stamp == OptimisticRead.NONE) {
        break;
      }
      TreeNode<K, V> node = peekNearest(key, inclusive, side, stamp);
      V value = node == null ? null : node.peekValue();
      if (node != header && OptimisticRead.validate(size, stamp)) {
        return found(node, value);
      }
    }
    return OptimisticRead.orTransaction(
        size,
        () -> {
          TreeNode<K, V> node = nearest(CellReader.ORDINARY, key, inclusive, side);
          return found(node, node == null ? null : node.value());
        });
  }

  /**
   * Part of an optimistic read. It returns the header as soon as the stamp is not valid: a later
   * check would not tell, since a commit that fails makes the stamp valid again.
   */
  private @Nullable TreeNode<K, V> peekNode(Object key, long stamp) {
    TreeNode<K, V> node = header.peekLink(LEFT);
    while (node != null) {
      if (!OptimisticRead.validate(size, stamp)) {
        return header;
      }
      int order = compare(key, node.key);
      if (order == 0) {
        return node;
      }
      node = order < 0 ? node.peekLink(LEFT) : node.peekLink(RIGHT);
    }
    return null;
  }

  /** As {@link #nearest}, in the manner of {@link #peekNode}. */
  private @Nullable TreeNode<K, V> peekNearest(
      @Nullable K key, boolean inclusive, int side, long stamp) {
    if (key == null && side == RIGHT) {
      return header.peekLink(NEXT);
    }
    TreeNode<K, V> best = null;
    TreeNode<K, V> node = header.peekLink(LEFT);
    while (node != null) {
      if (!OptimisticRead.validate(size, stamp)) {
        return header;
      }
      int turn = turnAt(node, key, inclusive, side);
      if (turn == HERE) {
        return node;
      }
      best = turn == side ? best : node;
      node = turn == LEFT ? node.peekLink(LEFT) : node.peekLink(RIGHT);
    }
    return best;
  }

  /**
   * Where a search for the {@link #nearest} node goes from {@code node}. It goes on toward {@code
   * side} only if the node is no candidate.
   */
  int turnAt(TreeNode<K, V> node, @Nullable K key, boolean inclusive, int side) {
    if (key == null) {
      return TreeNode.opposite(side);
    }
    int order = compare(key, node.key);
    if (order == 0) {
      return inclusive ? HERE : side;
    }
    return order < 0 ? LEFT : RIGHT;
  }

  private static <K, V> @Nullable Found<K, V> found(
      @Nullable TreeNode<K, V> node, @Nullable V value) {
    return node == null || value == null ? null : new Found<>(node, value);
  }

  private @Nullable V getInTransaction(Object key) {
    TreeNode<K, V> node = header.link(LEFT);
    while (node != null) {
      int order = compare(key, node.key);
      if (order == 0) {
        return node.value();
      }
      node = node.link(order < 0 ? LEFT : RIGHT);
    }
    return null;
  }

  /**
   * Returns the first node on one side of a key.
   *
   * @param key null to start from beyond the opposite end
   * @param side {@code RIGHT} for the least of the higher keys, {@code LEFT} for the reverse
   */
  @Nullable TreeNode<K, V> nearest(
      CellReader reader, @Nullable K key, boolean inclusive, int side) {
    if (key == null && side == RIGHT) {
      return header.link(reader, NEXT);
    }
    TreeNode<K, V> best = null;
    TreeNode<K, V> node = header.link(reader, LEFT);
    while (node != null) {
      int turn = turnAt(node, key, inclusive, side);
      if (turn == HERE) {
        return node;
      }
      best = turn == side ? best : node;
      node = node.link(reader, turn);
    }
    return best;
  }

  /** Needs no transaction. */
  void clear() {
    Stm.atomic(() -> replaceNodes(builder(new EntryList<>(0))));
  }

  /** Whether a change to {@code count} entries is better made by {@link #replaceNodes}. */
  boolean prefersRebuilding(long count) {
    return count >= MIN_REBUILT_ENTRIES
        && count * MAX_NODES_PER_REBUILT_ENTRY >= size.estimate()
        && !Scouting.isActive();
  }

  /**
   * Returns a copy of the entries, with new values and further entries. Any other write to the tree
   * conflicts with this.
   *
   * @param newValue returns the value to keep for an entry
   */
  TreeBuilder<K, V> rebuilt(BiFunction<K, V, V> newValue, EntryList<K, V> added) {
    TreeBuilder<K, V> builder = builder(added);
    CellReader reader = CellReader.UNLOGGED;
    for (TreeNode<K, V> node = header.link(reader, NEXT);
        node != null;
        node = node.link(reader, NEXT)) {
      V value = node.value(reader);
      if (value != null) { // or else the function has removed the node
        builder.add(node.key, newValue.apply(node.key, value));
      }
    }
    return builder;
  }

  /** Drops all nodes, for those of {@code builder}. */
  void replaceNodes(TreeBuilder<K, V> builder) {
    header.setLink(LEFT, builder.build());
    header.setLink(NEXT, builder.first());
    size.set(builder.count());
    noteDroppedNodes();
  }

  /** Tells iterators, and the functions of keys, that nodes have gone which keep their values. */
  void noteDroppedNodes() {
    epoch.set(new Object());
    reservations.declareWrites(this::isChanged);
  }

  /** Whether this transaction changes the value of a key that another thread has reserved. */
  @SuppressWarnings("NullAway") // it does not see that the body may return null
  private boolean isChanged(Object key) {
    return getIfComparable(key) != Stm.outside(() -> getIfComparable(key));
  }

  private @Nullable V getIfComparable(Object key) {
    try {
      return get(key);
    } catch (RuntimeException incomparable) {
      return null; // only the key's own call may fail for it
    }
  }

  private TreeBuilder<K, V> builder(EntryList<K, V> batch) {
    return new TreeBuilder<>(size, this::compare, batch);
  }

  @Serial
  private Object writeReplace() {
    return new SerialProxy<K>(comparator);
  }

  @Serial
  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw Serials.proxyRequired();
  }

  /** Stands for an empty tree; the owner writes the entries after it, as in {@link HashStore}. */
  private static final class SerialProxy<K> implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    @SuppressWarnings("serial") // it must be serializable only if the map is serialized
    private final @Nullable Comparator<? super K> comparator;

    SerialProxy(@Nullable Comparator<? super K> comparator) {
      this.comparator = comparator;
    }

    @Serial
    private Object readResolve() {
      return new TreeStore<K, Object>(comparator, List.of());
    }
  }
}
