package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.Reservations;
import io.txsync.stm.parts.TxCount;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The red-black tree behind {@link TxTreeMap}. Its nodes are also in a list, in ascending order, so
 * that a scan takes one step for each entry and no rotation disturbs it.
 *
 * <p>Methods that follow links must be called in a transaction.
 */
final class TreeStore<K, V> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Any commit to the tree spoils one. The first warms the cache, so the second is far shorter. */
  private static final int OPTIMISTIC_READS = 2;

  final transient @Nullable Comparator<? super K> comparator;

  /** Black and keyless. Its left link is the root, and it heads the list. */
  final transient TreeNode<K, V> header;

  /** Also the partition of every node. */
  final transient TxCount size;

  final transient Reservations reservations = Reservations.byOrder(this::compare);

  /** Counts calls of {@link #clear}, which drops nodes without marking them as removed. */
  final transient TxInt clearings = new TxInt(0);

  /** Makes the entries the cells' initial values, which no rollback can take away. */
  @SuppressWarnings("NullAway") // the header's key is never read
  TreeStore(@Nullable Comparator<? super K> comparator, List<Map.Entry<K, V>> entries) {
    this.comparator = comparator;
    List<Map.Entry<K, V>> sorted = sortedAndDistinct(entries);
    this.size = new TxCount(sorted.size());
    this.header = new TreeNode<>(size, null, null, false);
    List<TreeNode<K, V>> list = new ArrayList<>(List.of(header));
    // All levels but the last are full; making that one red evens the black heights out.
    int fullLevels = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(sorted.size() + 1);
    header.initLink(LEFT, build(sorted, fullLevels, list));
    for (int i = 1; i < list.size(); i++) {
      list.get(i - 1).initLink(NEXT, list.get(i));
    }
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
      TreeNode<K, V> node = header.peekLink(LEFT);
      while (OptimisticRead.validate(size, stamp)) {
        if (node == null) {
          return null;
        }
        int order = compare(key, node.key);
        if (order != 0) {
          node = order < 0 ? node.peekLink(LEFT) : node.peekLink(RIGHT);
        } else {
          V value = node.peekValue();
          if (OptimisticRead.validate(size, stamp)) {
            return value;
          }
        }
      }
    }
    return getAtomically(key);
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private @Nullable V getAtomically(Object key) {
    return Stm.atomic(() -> getInTransaction(key));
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
  @Nullable TreeNode<K, V> nearest(@Nullable K key, boolean inclusive, int side) {
    if (key == null && side == RIGHT) {
      return header.link(NEXT);
    }
    TreeNode<K, V> best = null;
    TreeNode<K, V> node = header.link(LEFT);
    while (node != null) {
      int order = key == null ? 1 : compare(key, node.key);
      if (order == 0 && inclusive) {
        return node;
      }
      if (side == RIGHT ? order < 0 : order > 0) {
        best = node;
        node = node.link(TreeNode.opposite(side));
      } else {
        node = node.link(side);
      }
    }
    return best;
  }

  /** Maps {@code key} to {@code value}, or to nothing if that is null; returns the old value. */
  @Nullable V set(K key, @Nullable V value) {
    reservations.declareWrite(key, 0);
    TreePath<K, V> path = new TreePath<>();
    path.push(header);
    TreeNode<K, V> lower = header; // the highest node on the path that is below the key
    int side = LEFT;
    TreeNode<K, V> node = header.link(LEFT);
    if (node == null && value != null) {
      int unused = compare(key, key); // a key that cannot be compared must not become the root
    }
    while (node != null) {
      int order = compare(key, node.key);
      if (order == 0) {
        return change(path, lower, node, value);
      }
      path.push(node);
      side = order < 0 ? LEFT : RIGHT;
      lower = order < 0 ? lower : node;
      node = node.link(side);
    }
    if (value != null) {
      TreeNode<K, V> added = new TreeNode<>(size, key, value, true);
      added.initLink(NEXT, lower.link(NEXT));
      lower.setLink(NEXT, added);
      path.attach(side, added);
      size.add(1);
    }
    return null;
  }

  @SuppressWarnings("NullAway") // it does not see that the body may return null
  void clear() {
    Stm.atomic(
        () -> {
          header.setLink(LEFT, null);
          header.setLink(NEXT, null);
          size.set(0);
          clearings.add(1);
          reservations.declareWrites(key -> get(key) != Stm.outside(() -> get(key)));
        });
  }

  private @Nullable V change(
      TreePath<K, V> path, TreeNode<K, V> lower, TreeNode<K, V> node, @Nullable V value) {
    V old = node.value();
    node.setValue(value); // even the same one, since a put publishes what was done to it
    if (value == null) {
      TreeNode<K, V> previous = lower;
      for (TreeNode<K, V> below = node.link(LEFT); below != null; below = below.link(RIGHT)) {
        previous = below;
      }
      previous.setLink(NEXT, node.link(NEXT));
      node.setLink(NEXT, null); // or an idle iterator could keep every later node alive
      path.detach(node);
      size.add(-1);
    }
    return old;
  }

  /** Of equal keys, keeps the first with the last one's value, as a series of puts would. */
  private List<Map.Entry<K, V>> sortedAndDistinct(List<Map.Entry<K, V>> entries) {
    List<Map.Entry<K, V>> sorted = new ArrayList<>(entries);
    sorted.sort((one, other) -> compare(one.getKey(), other.getKey()));
    List<Map.Entry<K, V>> distinct = new ArrayList<>(sorted.size());
    for (Map.Entry<K, V> entry : sorted) {
      int last = distinct.size() - 1;
      K lastKey = last < 0 ? entry.getKey() : distinct.get(last).getKey();
      if (compare(lastKey, entry.getKey()) == 0 && last >= 0) { // a lone key is compared too
        distinct.set(last, Map.entry(lastKey, entry.getValue()));
      } else {
        distinct.add(entry);
      }
    }
    return distinct;
  }

  private @Nullable TreeNode<K, V> build(
      List<Map.Entry<K, V>> sorted, int blackLevels, List<TreeNode<K, V>> list) {
    if (sorted.isEmpty()) {
      return null;
    }
    int middle = sorted.size() / 2;
    Map.Entry<K, V> entry = sorted.get(middle);
    TreeNode<K, V> node = new TreeNode<>(size, entry.getKey(), entry.getValue(), blackLevels == 0);
    node.initLink(LEFT, build(sorted.subList(0, middle), blackLevels - 1, list));
    list.add(node);
    node.initLink(RIGHT, build(sorted.subList(middle + 1, sorted.size()), blackLevels - 1, list));
    return node;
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
