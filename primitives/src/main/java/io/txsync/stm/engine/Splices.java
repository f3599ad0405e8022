package io.txsync.stm.engine;

import io.txsync.stm.engine.Location.OfBits;
import io.txsync.stm.engine.Location.OfNode;

/**
 * The changes to a doubly linked list that are worth a path of their own, outside a transaction.
 * Link 0 of a node leads to the one before it, link 1 to the one after, and word 3 is its value.
 */
public final class Splices {
  /** In place of a link's index: the node joins the list. */
  public static final int JOINS = -1;

  private static final int BEFORE = 0;
  private static final int AFTER = 1;
  private static final int VALUE = 3;

  private Splices() {}

  /**
   * Puts a node between the two that its links name, or takes it from between them, and keeps a
   * count, in one atomic step. Succeeds only if the glance at {@code stamp} is still valid, and may
   * fail for any reason.
   *
   * @param stamp never {@link Accesses#NO_GLANCE}, which rules out a transaction and a {@link
   *     Snoop}
   * @param loop {@link #JOINS}, or the link that a leaving node points at itself. Its value is
   *     cleared too
   */
  public static boolean trySplice(long stamp, OfNode node, int loop, OfBits count) {
    if (!(node.first instanceof OfNode before && node.second instanceof OfNode after)) {
      return false; // the caller came by the node in a race, and sees it half made
    }
    if (Watches.exist()
        && (before.isWatched() || after.isWatched() || node.isWatched() || count.isWatched())) {
      StackRoom.require();
    }
    Seniority.deferToSenior();
    if (!Engines.CURRENT.trySplice(stamp, before, node, after, loop, count)) {
      return false;
    }
    if (Watches.exist()) {
      Watches.wake(before, AFTER);
      Watches.wake(after, BEFORE);
      Watches.wake(count, 0);
      if (loop != JOINS) {
        Watches.wake(node, loop);
        Watches.wake(node, VALUE);
      }
    }
    return true;
  }

  /** The stores of a splice. It calls no method, so a stack overflow cannot leave half of them. */
  static void store(OfNode before, OfNode node, OfNode after, int loop, OfBits count) {
    if (loop == JOINS) {
      before.second = node;
      after.first = node;
      count.value++;
      return;
    }
    before.second = after;
    after.first = before;
    if (loop == BEFORE) {
      node.first = node;
    } else {
      node.second = node;
    }
    node.fourth = null;
    count.value--;
  }
}
