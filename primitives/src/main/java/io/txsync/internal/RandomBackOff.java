package io.txsync.internal;

import java.util.concurrent.ThreadLocalRandom;

/** A random pause between attempts, whose limit doubles each time. */
public final class RandomBackOff {
  /** About the length of a short section, which the rival needs to finish. */
  private static final long FIRST_NANOS = 250;

  /** Up to 16 microseconds. Beyond that, waiting for the lock would be cheaper. */
  private static final int MAX_DOUBLINGS = 6;

  private RandomBackOff() {}

  /** Initializes the classes that a pause needs, and takes no time otherwise. */
  public static void load() {
    if (Threads.spinningCanHelp()) {
      var unused = ThreadLocalRandom.current();
    }
  }

  /** Pauses after the given number of aborts, from 1. */
  public static void pause(int aborts) {
    if (Threads.spinningCanHelp()) {
      long limit = FIRST_NANOS << Math.min(aborts - 1, MAX_DOUBLINGS);
      Threads.spinFor(ThreadLocalRandom.current().nextLong(limit));
    }
  }
}
