package io.txsync.examples.cli;

import io.txsync.examples.Index;
import io.txsync.examples.PlainIndex;
import java.util.BitSet;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.concurrent.locks.Lock;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;

/**
 * Inserts or removes random keys in a tree that stays half full. Both sides work on the same tree,
 * so neither gets a luckier layout in memory.
 *
 * <p>These updates commute. Replaying them on a bit set therefore gives the one right answer,
 * however the threads were interleaved.
 */
final class IndexTrial implements Trial {
  /** Makes the index under test, and returns its update. */
  interface Program {
    Program WRITTEN_SCOUT = (tree, lock) -> new Index<>(tree, lock)::insertOrRemove;
    Program NO_SCOUT = (tree, lock) -> new PlainIndex<>(tree, lock)::insertOrRemove;

    BiConsumer<Integer, Integer> over(Map<Integer, Integer> tree, Lock lock);
  }

  private final Program program;
  private final SortedMap<Integer, Integer> tree;
  private final BitSet expectedKeys = new BitSet();
  private final int keyRange;
  private final int threads;
  private final int updatesPerThread;

  /** Moves on after each run, so that none finds its keys cached by the one before. */
  private long firstSeed;

  /** Fills {@code tree}, which must be empty. */
  IndexTrial(
      Program program, SortedMap<Integer, Integer> tree, int entries, int updates, int threads) {
    this.program = program;
    this.tree = tree;
    this.keyRange = 2 * entries;
    this.threads = threads;
    this.updatesPerThread = updates / threads;
    for (int key = 0; key < keyRange; key += 2) {
      Integer boxed = key;
      tree.put(boxed, boxed);
      expectedKeys.set(key);
    }
  }

  @Override
  public long run(Swaps side) throws WrongResultException, InterruptedException {
    BiConsumer<Integer, Integer> insertOrRemove = program.over(tree, side.lock().get());
    IntConsumer update =
        key -> {
          Integer boxed = key;
          insertOrRemove.accept(boxed, boxed);
        };
    long nanos = Team.run(threads, thread -> forEachKey(thread, update));
    for (int thread = 0; thread < threads; thread++) {
      forEachKey(thread, expectedKeys::flip);
    }
    firstSeed += threads;
    checkTree();
    return nanos;
  }

  private void forEachKey(int thread, IntConsumer action) {
    SplittableRandom random = new SplittableRandom(firstSeed + thread);
    for (int i = 0; i < updatesPerThread; i++) {
      action.accept(random.nextInt(keyRange));
    }
  }

  private void checkTree() throws WrongResultException {
    int expected = expectedKeys.nextSetBit(0);
    for (Map.Entry<Integer, Integer> entry : tree.entrySet()) {
      if (entry.getKey() != expected || entry.getValue() != expected) {
        throw new WrongResultException("the tree has " + entry + " in place of key " + expected);
      }
      expected = expectedKeys.nextSetBit(expected + 1);
    }
    if (expected >= 0) {
      throw new WrongResultException("the tree has lost key " + expected);
    }
    if (tree.size() != expectedKeys.cardinality()) {
      throw new WrongResultException("the tree miscounts its entries as " + tree.size());
    }
  }
}
