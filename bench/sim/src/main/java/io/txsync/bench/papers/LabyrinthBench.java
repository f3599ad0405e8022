package io.txsync.bench.papers;

import io.txsync.stm.TxInt;
import io.txsync.stm.engine.RawMemory;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Our version of STAMP's labyrinth, on a grid of 32 by 32 by 3. A transaction copies the grid with
 * nontransactional loads, routes a path through the copy, and then claims the path's points. So
 * that the grid never fills, it also frees the thread's last path.
 */
final class LabyrinthBench extends Workload {
  private static final int SIDE = 32;
  private static final int POINTS = SIDE * SIDE * 3;
  private static final int[] STRIDES = {1, SIDE, SIDE * SIDE};
  private static final int[] EXTENTS = {SIDE, SIDE, 3};
  private static final int[] NO_PATH = {};

  /** In the copy: a point that is taken, and one that the search has not reached. */
  private static final int WALL = -2;

  private static final int UNREACHED = -1;

  /** Each point is 0, or one more than the thread whose path takes it. */
  private final List<TxInt> grid = Stream.generate(() -> new TxInt(0)).limit(POINTS).toList();

  private final int[][] lastPaths;
  private final int[][] copies;
  private final int[][] queues;

  LabyrinthBench(Sync sync, int threads) {
    super(sync, threads);
    this.lastPaths = new int[threads][0];
    this.copies = new int[threads][POINTS];
    this.queues = new int[threads][POINTS];
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int from = random.nextInt(POINTS);
    int to = random.nextInt(POINTS);
    int[] path = sync.atomic(() -> route(thread, from, to));
    book(thread, (long) (path.length - lastPaths[thread].length) * (thread + 1));
    lastPaths[thread] = path;
  }

  private int[] route(int thread, int from, int to) {
    int[] path;
    do {
      path = search(thread, from, to);
    } while (!isFree(path)); // the copy was out of date
    for (int point : lastPaths[thread]) {
      grid.get(point).set(0);
    }
    for (int point : path) {
      grid.get(point).set(thread + 1);
    }
    return path;
  }

  private boolean isFree(int[] path) {
    return IntStream.of(path).allMatch(point -> grid.get(point).get() == 0);
  }

  /** Breadth first. Each point of the copy comes to hold the one from which it was reached. */
  private int[] search(int thread, int from, int to) {
    int[] copy = copies[thread];
    int[] queue = queues[thread];
    for (int point = 0; point < POINTS; point++) {
      copy[point] = RawMemory.loadBits(grid.get(point), 0) == 0 ? UNREACHED : WALL;
    }
    if (copy[from] == WALL) {
      return NO_PATH;
    }
    copy[from] = from;
    queue[0] = from;
    for (int head = 0, tail = 1; head < tail && copy[to] == UNREACHED; head++) {
      for (int direction = 0; direction < 2 * STRIDES.length; direction++) {
        int next = step(queue[head], direction);
        if (next >= 0 && copy[next] == UNREACHED) {
          copy[next] = queue[head];
          queue[tail++] = next;
        }
      }
    }
    if (copy[to] < 0) {
      return NO_PATH;
    }
    IntStream back = IntStream.iterate(to, point -> point != from, point -> copy[point]);
    return IntStream.concat(back, IntStream.of(from)).toArray();
  }

  private static int step(int point, int direction) {
    int axis = direction / 2;
    int sign = direction % 2 == 0 ? 1 : -1;
    int coordinate = point / STRIDES[axis] % EXTENTS[axis] + sign;
    return coordinate < 0 || coordinate == EXTENTS[axis] ? -1 : point + sign * STRIDES[axis];
  }

  @Override
  public void check() {
    for (int thread = 0; thread < threads; thread++) {
      for (int point : lastPaths[thread]) {
        expect(thread + 1, grid.get(point).get(), "the owner of a path's point");
      }
    }
    expect(booked(), grid.stream().mapToLong(TxInt::get).sum(), "the grid's sum");
  }
}
