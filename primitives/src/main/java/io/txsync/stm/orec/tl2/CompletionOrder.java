package io.txsync.stm.orec.tl2;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.Word;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;

/**
 * Lets Ord's writers finish in the order of their tickets.
 *
 * <p>A waiter that gives up its core leaves its ticket behind, for others to pass. Otherwise each
 * turn would wait for one thread to be scheduled, while every new writer joined the line behind it.
 * Each step may be repeated, as it is after a stack overflow.
 */
final class CompletionOrder {
  // Linked in advance, since that takes memory and stack.
  private static final BiPredicate<Set<Long>, Long> ADD = Set::add;
  private static final BiPredicate<Set<Long>, Long> REMOVE = Set::remove;
  private static final BiPredicate<Set<Long>, Long> CONTAINS = Set::contains;

  /** No ticket up to this one will store anything more. */
  private final Word finished;

  private final Set<Long> leftBehind = ConcurrentHashMap.newKeySet();

  CompletionOrder(Memory memory) {
    this.finished = new Word(memory);
  }

  boolean hasTurnCome(long ticket) {
    return finished.get() >= ticket - 1;
  }

  /** Waits for all earlier tickets. The holder of this one has made its stores, if any. */
  void awaitTurn(long ticket) {
    boolean left = false;
    for (int round = 0; !hasTurnCome(ticket); round = Protocol.idle(round)) {
      if (!left && !Backoff.keepsCore(round)) {
        left = true;
        ask(ADD, ticket);
      }
    }
    if (!leftBehind.isEmpty()) {
      ask(REMOVE, ticket);
    }
  }

  /** Finishes a ticket whose turn has come, and those left behind that follow it. */
  void pass(long ticket) {
    if (finished.get() >= ticket) {
      return; // an earlier holder has passed it
    }
    long last = ticket;
    // One that is missed here finds its turn by itself.
    while (!leftBehind.isEmpty() && ask(CONTAINS, last + 1)) {
      last++;
    }
    finished.setRelease(last); // nobody else writes while it is this ticket's turn
  }

  /** The commit stands by now, and must not fail over what is only a hint. */
  private boolean ask(BiPredicate<Set<Long>, Long> call, long ticket) {
    try {
      return call.test(leftBehind, ticket);
    } catch (OutOfMemoryError noRoom) {
      return false;
    }
  }
}
