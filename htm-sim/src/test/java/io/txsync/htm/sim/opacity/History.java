package io.txsync.htm.sim.opacity;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Every attempt of each thread, in that thread's order, on cells that start at zero. */
record History(int cells, List<List<History.Attempt>> threads) {
  enum Kind {
    READ,
    WRITE,
    ADD,
    /** A nested block begins, which is going to be rolled back. */
    OPEN,
    ROLL_BACK
  }

  record Step(Kind kind, int cell, long value) {}

  /** It began after {@code start}, and took effect or made its last read before {@code end}. */
  record Attempt(long start, long end, boolean committed, List<Step> steps) {}

  /** How many of each thread's attempts are in the serial order so far, and what they left. */
  private record Prefix(List<Integer> taken, List<Long> memory) {}

  /** Searches for a serial order of all attempts that keeps real time and explains every read. */
  boolean isOpaque() {
    List<Integer> all = threads.stream().map(List::size).toList();
    Set<Prefix> seen = new HashSet<>();
    Deque<Prefix> open = new ArrayDeque<>();
    open.push(new Prefix(Collections.nCopies(threads.size(), 0), Collections.nCopies(cells, 0L)));
    while (!open.isEmpty()) {
      Prefix prefix = open.pop();
      if (prefix.taken().equals(all)) {
        return true;
      }
      extensionsOf(prefix).stream().filter(seen::add).forEach(open::push);
    }
    return false;
  }

  private List<Prefix> extensionsOf(Prefix prefix) {
    List<Prefix> extensions = new ArrayList<>();
    long firstEnd = firstEndAfter(prefix);
    for (int thread = 0; thread < threads.size(); thread++) {
      int position = prefix.taken().get(thread);
      if (position < threads.get(thread).size()) {
        Attempt next = threads.get(thread).get(position);
        List<Long> memory = new ArrayList<>(prefix.memory());
        if (next.start() <= firstEnd && replays(next, memory)) {
          List<Integer> taken = new ArrayList<>(prefix.taken());
          taken.set(thread, position + 1);
          extensions.add(new Prefix(taken, next.committed() ? memory : prefix.memory()));
        }
      }
    }
    return extensions;
  }

  private long firstEndAfter(Prefix prefix) {
    long end = Long.MAX_VALUE;
    for (int thread = 0; thread < threads.size(); thread++) {
      int position = prefix.taken().get(thread);
      if (position < threads.get(thread).size()) {
        end = Math.min(end, threads.get(thread).get(position).end());
      }
    }
    return end;
  }

  private static boolean replays(Attempt attempt, List<Long> memory) {
    Deque<List<Long>> saved = new ArrayDeque<>();
    for (Step step : attempt.steps()) {
      switch (step.kind()) {
        case READ -> {
          if (memory.get(step.cell()) != step.value()) {
            return false;
          }
        }
        case WRITE -> memory.set(step.cell(), step.value());
        case ADD -> memory.set(step.cell(), memory.get(step.cell()) + step.value());
        case OPEN -> saved.push(List.copyOf(memory));
        case ROLL_BACK -> Collections.copy(memory, saved.pop());
      }
    }
    return true;
  }
}
