package io.txsync.bench.papers;

import io.txsync.stm.TxLongArray;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Our version of STAMP's kmeans, with 2,048 points of 16 dimensions in 15 clusters: its assignment
 * step. An operation finds a point's nearest centre, and adds it to that cluster's sums.
 */
final class KmeansBench extends Workload {
  private static final int POINTS = 2048;
  private static final int DIMENSIONS = 16;
  private static final int CLUSTERS = 15;

  /** The first points serve as the centres. */
  private final int[] coordinates = new int[POINTS * DIMENSIONS];

  /** For each cluster, a sum for each dimension and then the number of points. */
  private final List<TxLongArray> sums =
      Stream.generate(() -> new TxLongArray(DIMENSIONS + 1)).limit(CLUSTERS).toList();

  KmeansBench(Sync sync, int threads) {
    super(sync, threads);
    Random random = new Random(POINTS);
    Arrays.setAll(coordinates, unused -> random.nextInt(1000));
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int point = random.nextInt(POINTS);
    TxLongArray cluster = sums.get(nearestCentre(point));
    book(thread, sync.<Long>atomic(() -> add(point, cluster)));
  }

  private int nearestCentre(int point) {
    int nearest = 0;
    long least = Long.MAX_VALUE;
    for (int centre = 0; centre < CLUSTERS; centre++) {
      long distance = 0;
      for (int i = 0; i < DIMENSIONS; i++) {
        long gap =
            (long) coordinates[point * DIMENSIONS + i] - coordinates[centre * DIMENSIONS + i];
        distance += gap * gap;
      }
      if (distance < least) {
        least = distance;
        nearest = centre;
      }
    }
    return nearest;
  }

  private long add(int point, TxLongArray cluster) {
    long total = 0;
    for (int i = 0; i <= DIMENSIONS; i++) {
      long amount = i == DIMENSIONS ? 1 : coordinates[point * DIMENSIONS + i];
      cluster.set(i, cluster.get(i) + amount);
      total += amount;
    }
    return total;
  }

  @Override
  public void check() {
    long total = sums.stream().mapToLong(cluster -> sumOf(cluster, DIMENSIONS + 1)).sum();
    expect(booked(), total, "the clusters' total");
  }
}
