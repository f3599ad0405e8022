package io.txsync.examples.cli;

import io.txsync.examples.cli.IndexProgram.Operations;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;

/**
 * The AAHTM paper's MapBench: finds, inserts and deletes random keys in a tree that stays half
 * full. Both sides work on the same tree, so neither gets a luckier layout in memory.
 *
 * <p>Each thread draws keys of its own, which lie evenly among the others'. Replaying its calls on
 * a bit set therefore gives the one right answer, however the threads were interleaved.
 */
final class IndexTrial {
  private final SortedMap<Integer, Integer> tree;
  private final BitSet expectedKeys = new BitSet();
  private final int keyRange;
  private final int threads;
  private final int callsPerThread;

  /** Moves on after each run, so that none finds its keys cached by the one before. */
  private long firstSeed;

  /** Fills {@code tree}, which must be empty. */
  IndexTrial(SortedMap<Integer, Integer> tree, int entries, int calls, int threads) {
    this.tree = tree;
    this.keyRange = 2 * entries;
    this.threads = threads;
    this.callsPerThread = calls / threads;
    for (int key = 0; key < keyRange; key++) {
      if (key / threads % 2 == 0) {
        Integer boxed = key;
        tree.put(boxed, boxed);
        expectedKeys.set(key);
      }
    }
  }

  /** The trial in which the other calls are half inserts and half deletes. */
  Trial of(IndexProgram program, int findPercent) {
    Map<Swaps, Operations> indexes = new HashMap<>(); // kept, so that a lock keeps what it learns
    return side ->
        run(indexes.computeIfAbsent(side, unused -> program.over(tree, side)), findPercent);
  }

  private long run(Operations index, int findPercent)
      throws WrongResultException, InterruptedException {
    int[] hits = new int[threads];
    long nanos = Team.run(threads, thread -> hits[thread] = call(index, findPercent, thread));
    Operations model =
        new Operations(
            key -> expectedKeys.get(key) ? key : null,
            (key, value) -> replay(key, true) ? key : null,
            key -> replay(key, false) ? key : null);
    for (int thread = 0; thread < threads; thread++) {
      int expected = call(model, findPercent, thread);
      if (hits[thread] != expected) {
        throw new WrongResultException(hits[thread] + " keys were found in place of " + expected);
      }
    }
    firstSeed += threads;
    checkTree();
    return nanos;
  }

  /** Makes one thread's calls, and returns how many found their key. */
  private int call(Operations index, int findPercent, int thread) {
    SplittableRandom random = new SplittableRandom(firstSeed + thread);
    int hits = 0;
    for (int i = 0; i < callsPerThread; i++) {
      Integer key = random.nextInt(keyRange / threads) * threads + thread;
      int percentile = random.nextInt(100);
      Integer old =
          percentile < findPercent
              ? index.find().apply(key)
              : percentile % 2 == 0 ? index.insert().apply(key, key) : index.delete().apply(key);
      hits += old == null ? 0 : 1;
    }
    return hits;
  }

  private boolean replay(int key, boolean present) {
    boolean was = expectedKeys.get(key);
    expectedKeys.set(key, present);
    return was;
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
