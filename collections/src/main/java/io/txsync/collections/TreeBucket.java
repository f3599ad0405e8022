package io.txsync.collections;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A crowded bucket. The keys of one class are in a tree, ordered by hash and then, if the class
 * allows, by {@code compareTo}. Keys of other classes have no place in that order; they are in a
 * further bucket, which may become a tree in its turn.
 */
final class TreeBucket<K, V> extends Bucket<K, V> {
  private final Class<?> keyClass;
  private final boolean comparable;

  /** Exactly the keys whose class is {@link #keyClass}. */
  final Branch<K, V> root;

  private final @Nullable Bucket<K, V> others;

  private TreeBucket(
      Class<?> keyClass, boolean comparable, Branch<K, V> root, @Nullable Bucket<K, V> others) {
    this.keyClass = keyClass;
    this.comparable = comparable;
    this.root = root;
    this.others = others;
  }

  /** Returns the entries of {@code chain}, with a tree for the class of its first key. */
  static <K, V> Bucket<K, V> of(Node<K, V> chain) {
    Class<?> keyClass = chain.key.getClass();
    Branch<K, V> root = new Branch<>(null, chain.before(null), null);
    Bucket<K, V> bucket = new TreeBucket<>(keyClass, accepts(keyClass, keyClass), root, null);
    for (Node<K, V> node = chain.next; node != null; node = node.next) {
      bucket = bucket.add(node.hash, node.key, node.value);
    }
    return bucket;
  }

  @Override
  @Nullable Node<K, V> find(int hash, Object key) {
    // Keys of different classes can be equal, as two kinds of List are, so a miss tries both parts.
    Node<K, V> node = key.getClass() == keyClass ? descend(hash, key) : search(root, hash, key);
    return node != null || others == null ? node : others.find(hash, key);
  }

  @Override
  Bucket<K, V> add(int hash, K key, V value) {
    if (key.getClass() != keyClass) {
      return new TreeBucket<>(keyClass, comparable, root, addTo(others, hash, key, value));
    }
    Branch<K, V> grown = insert(root, hash, key, value);
    return new TreeBucket<>(keyClass, comparable, grown, others);
  }

  @Override
  @Nullable Bucket<K, V> change(Node<K, V> node, @Nullable V value) {
    if (others != null && node.key.getClass() != keyClass) {
      return new TreeBucket<>(keyClass, comparable, root, others.change(node, value));
    }
    Branch<K, V> changed = change(root, node, value);
    return changed == null ? others : new TreeBucket<>(keyClass, comparable, changed, others);
  }

  @Override
  @Nullable Bucket<K, V> select(int mask, int bits) {
    List<Node<K, V>> nodes = new ArrayList<>();
    forEach(nodes::add);
    if (!nodes.removeIf(node -> (node.hash & mask) != bits)) {
      return this;
    }
    Bucket<K, V> selected = null;
    for (Node<K, V> node : nodes) {
      selected = addTo(selected, node.hash, node.key, node.value);
    }
    return selected;
  }

  @Override
  boolean visit(Predicate<? super Node<K, V>> visitor) {
    return root.visit(visitor) && (others == null || others.visit(visitor));
  }

  private @Nullable Node<K, V> descend(int hash, Object key) {
    Branch<K, V> branch = root;
    while (branch != null) {
      // Equality goes first, since compareTo may be about something else, such as a priority.
      Node<K, V> node = hash == branch.ties.hash ? branch.ties.find(hash, key) : null;
      int order = node != null ? 0 : compare(hash, key, branch.ties);
      if (order == 0) {
        return node;
      }
      branch = order < 0 ? branch.left : branch.right;
    }
    return null;
  }

  /** Looks at every key with the given hash. */
  private @Nullable Node<K, V> search(@Nullable Branch<K, V> branch, int hash, Object key) {
    if (branch == null) {
      return null;
    }
    if (hash != branch.ties.hash) {
      return search(hash < branch.ties.hash ? branch.left : branch.right, hash, key);
    }
    Node<K, V> node = branch.ties.find(hash, key);
    if (node == null) {
      node = search(branch.left, hash, key);
    }
    return node != null ? node : search(branch.right, hash, key);
  }

  private Branch<K, V> insert(@Nullable Branch<K, V> branch, int hash, K key, V value) {
    if (branch == null) {
      return new Branch<>(null, new Node<>(hash, key, value, null), null);
    }
    int order = compare(hash, key, branch.ties);
    if (order < 0) {
      return Branch.balanced(insert(branch.left, hash, key, value), branch.ties, branch.right);
    }
    if (order > 0) {
      return Branch.balanced(branch.left, branch.ties, insert(branch.right, hash, key, value));
    }
    return new Branch<>(branch.left, new Node<>(hash, key, value, branch.ties), branch.right);
  }

  private @Nullable Branch<K, V> change(
      @Nullable Branch<K, V> branch, Node<K, V> node, @Nullable V value) {
    if (branch == null) {
      throw new IllegalStateException("A key's order has changed: " + keyClass.getName());
    }
    boolean isHere = node.hash == branch.ties.hash && branch.ties.find(node.hash, node.key) == node;
    int order = isHere ? 0 : compare(node.hash, node.key, branch.ties);
    if (order < 0) {
      return Branch.balanced(change(branch.left, node, value), branch.ties, branch.right);
    }
    if (order > 0) {
      return Branch.balanced(branch.left, branch.ties, change(branch.right, node, value));
    }
    Node<K, V> ties = branch.ties.change(node, value);
    return ties == null ? branch.withoutTop() : new Branch<>(branch.left, ties, branch.right);
  }

  @SuppressWarnings("unchecked") // both keys are of keyClass, which accepts itself
  private int compare(int hash, Object key, Node<K, V> node) {
    if (hash != node.hash || !comparable) {
      return Integer.compare(hash, node.hash);
    }
    return ((Comparable<Object>) key).compareTo(node.key);
  }

  /** Whether {@code type} is or inherits a {@code Comparable} that takes a {@code keyClass}. */
  private static boolean accepts(@Nullable Type type, Class<?> keyClass) {
    if (type instanceof ParameterizedType generic && generic.getRawType() == Comparable.class) {
      // Not for a generic operand: a Box<String> may be unable to compare itself to a Box<Long>.
      return generic.getActualTypeArguments()[0] instanceof Class<?> operand
          && operand.isAssignableFrom(keyClass);
    }
    Type erased = type instanceof ParameterizedType generic ? generic.getRawType() : type;
    if (!(erased instanceof Class<?> raw)) {
      return false;
    }
    for (Type parent : raw.getGenericInterfaces()) {
      if (accepts(parent, keyClass)) {
        return true;
      }
    }
    return accepts(raw.getGenericSuperclass(), keyClass);
  }
}
