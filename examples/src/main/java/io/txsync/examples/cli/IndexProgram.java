package io.txsync.examples.cli;

import io.txsync.examples.Index;
import io.txsync.examples.PlainIndex;
import io.txsync.examples.SynchronizedIndex;
import java.util.Collections;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ways to write an index over a tree. */
enum IndexProgram {
  WRITTEN_SCOUT,
  NO_SCOUT,
  MONITOR;

  /** MapBench's operations. Each returns the value that the key had. */
  record Operations(
      Function<Integer, @Nullable Integer> find,
      BiFunction<Integer, Integer, @Nullable Integer> insert,
      Function<Integer, @Nullable Integer> delete) {}

  Operations over(Map<Integer, Integer> tree, Swaps side) {
    if (this == WRITTEN_SCOUT) {
      Index<Integer, Integer> index = new Index<>(tree, side.lock().get());
      return new Operations(index::find, index::insert, index::delete);
    } else if (this == NO_SCOUT) {
      PlainIndex<Integer, Integer> index = new PlainIndex<>(tree, side.lock().get());
      return new Operations(index::find, index::insert, index::delete);
    } else if (side.equals(Swaps.JDK)) {
      // The JDK's own wrapper has the same blocks, and the agent is not asked to rewrite its
      // callers.
      Map<Integer, Integer> wrapper = Collections.synchronizedMap(tree);
      return new Operations(wrapper::get, wrapper::putIfAbsent, wrapper::remove);
    }
    SynchronizedIndex<Integer, Integer> index = new SynchronizedIndex<>(tree);
    return new Operations(index::find, index::insert, index::delete);
  }
}
