package io.txsync.bench.papers;

import io.txsync.stm.parts.TxNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A node of a linked structure, with a key. Each workload names its three links. */
final class Item extends TxNode<Item, Object> {
  /** The link of a {@link ChainedTable}'s chains. */
  static final int NEXT = 0;

  /** The links of a ring that has one item as its sentinel. */
  static final int BEFORE = 1;

  static final int AFTER = 2;

  final int key;

  Item(int key, @Nullable Object value) {
    super(Workload.partitionFor(key), value, 0);
    this.key = key;
  }

  /** Makes a ring of {@code items}, in their order, and returns its sentinel. */
  static Item ringOf(List<Item> items) {
    Item sentinel = new Item(-1, null);
    Item last = sentinel;
    for (Item item : items) {
      last.initLink(AFTER, item);
      item.initLink(BEFORE, last);
      last = item;
    }
    last.initLink(AFTER, sentinel);
    sentinel.initLink(BEFORE, last);
    return sentinel;
  }

  static int opposite(int side) {
    return side == BEFORE ? AFTER : BEFORE;
  }

  Item neighbour(int side) {
    return Objects.requireNonNull(link(side));
  }

  /** Puts an item that no other thread has seen beside this one. */
  void attach(int side, Item fresh) {
    Item old = neighbour(side);
    fresh.initLink(side, old);
    fresh.initLink(opposite(side), this);
    old.setLink(opposite(side), fresh);
    setLink(side, fresh);
  }

  /** Takes this out of its ring. */
  void detach() {
    Item before = neighbour(BEFORE);
    Item after = neighbour(AFTER);
    before.setLink(AFTER, after);
    after.setLink(BEFORE, before);
  }

  /** Checks the ring of which this is the sentinel, and returns its items. */
  List<Item> verifyRing() {
    List<Item> items = new ArrayList<>();
    Item at = this;
    while (true) {
      Item next = Objects.requireNonNull(at.peekLink(AFTER));
      Workload.require(next.peekLink(BEFORE) == at, "a ring's two directions disagree");
      if (next == this) {
        return items;
      }
      items.add(next);
      at = next;
    }
  }
}
