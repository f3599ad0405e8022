package io.txsync.internal.events;

import java.util.concurrent.atomic.AtomicLong;

/** Thins out an event that can come a million times a second. Java 17's recorder cannot. */
final class Sampler {
  /** 200 events a second, at some tens of microseconds each, take under 1% of one core. */
  private static final long INTERVAL_NANOS = 5_000_000;

  /** A second's worth may come at once, so that a short episode is recorded whole. */
  private static final long BURST_NANOS = 200 * INTERVAL_NANOS;

  /** When the events admitted so far would have ended, had they come one each interval. */
  private final AtomicLong paidUntil = new AtomicLong(System.nanoTime());

  /** Whether to record this occurrence. A refusal writes nothing shared. */
  boolean admits() {
    long now = System.nanoTime();
    while (true) {
      long paid = paidUntil.get();
      long debt = Math.max(paid - now, 0);
      if (debt >= BURST_NANOS) {
        return false;
      }
      if (paidUntil.compareAndSet(paid, now + debt + INTERVAL_NANOS)) {
        return true;
      }
    }
  }
}
