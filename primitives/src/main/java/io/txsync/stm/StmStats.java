package io.txsync.stm;

import io.txsync.stm.engine.Event;
import io.txsync.stm.runtime.StatsCounters;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Counts of what the transactions of this process have done. They only grow, so take a difference:
 *
 * <pre>{@code
 * StmStats before = Stm.stats();
 * runWorkload();
 * System.out.println(Stm.stats().minus(before));
 * }</pre>
 *
 * <p>Every attempt at an outermost block is one commit or one abort. Scouts are not counted, nor
 * are the calls on a cell or a collection that need no transaction of their own. The counts are
 * read one by one, so they may disagree slightly while transactions run. An instance is immutable.
 */
public final class StmStats {
  private final Map<Event, Long> counts = new EnumMap<>(Event.class);

  private StmStats(ToLongFunction<Event> count) {
    for (Event event : Event.values()) {
      counts.put(event, count.applyAsLong(event));
    }
  }

  static StmStats current() {
    return new StmStats(StatsCounters::total);
  }

  /** Returns the number of attempts that committed, read-only ones included. */
  public long commits() {
    return count(Event.COMMIT);
  }

  /** Returns the number of attempts that did not commit, whatever the cause. */
  public long aborts() {
    return conflictAborts()
        + retryAborts()
        + exceptionAborts()
        + lockAborts()
        + shutOutAborts()
        + hardwareAborts();
  }

  /** Returns the number of aborts because another thread changed what the attempt had read. */
  public long conflictAborts() {
    return count(Event.CONFLICT);
  }

  /** Returns the number of aborts by a {@link Stm#retry} that no alternative made up for. */
  public long retryAborts() {
    return count(Event.RETRY);
  }

  /** Returns the number of aborts because the body threw. */
  public long exceptionAborts() {
    return count(Event.EXCEPTION);
  }

  /** Returns the number of aborts to let go of locks, when a further one was slow to come. */
  public long lockAborts() {
    return count(Event.BACK_OUT);
  }

  /** Returns the number of aborts because the attempt had to write during an irrevocable one. */
  public long shutOutAborts() {
    return count(Event.SHUT_OUT);
  }

  /** Returns how many of the {@link #commits} a hybrid engine's simulated hardware made. */
  public long hardwareCommits() {
    return count(Event.HARDWARE_COMMIT);
  }

  /** Returns the number of aborts by a hybrid engine's simulated hardware. */
  public long hardwareAborts() {
    return count(Event.HARDWARE_ABORT);
  }

  /** Returns the number of retries that went to sleep; the others saw a change before that. */
  public long waits() {
    return count(Event.WAIT);
  }

  /**
   * Returns how often a transaction asked other writers to wait, having lost much work or been shut
   * out.
   */
  public long serialFallbacks() {
    return count(Event.FALLBACK);
  }

  /** Returns the number of attempts that became {@linkplain Stm#irrevocable irrevocable}. */
  public long irrevocables() {
    return count(Event.IRREVOCABLE);
  }

  /** Returns what has happened between {@code earlier} and this. */
  public StmStats minus(StmStats earlier) {
    return new StmStats(event -> count(event) - earlier.count(event));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StmStats stats && counts.equals(stats.counts);
  }

  @Override
  public int hashCode() {
    return counts.hashCode();
  }

  @Override
  public String toString() {
    return ("commits=%s, aborts=%s (conflict=%s, retry=%s, exception=%s, lock=%s, shutOut=%s),"
                + " waits=%s, serialFallbacks=%s, irrevocables=%s")
            .formatted(
                commits(),
                aborts(),
                conflictAborts(),
                retryAborts(),
                exceptionAborts(),
                lockAborts(),
                shutOutAborts(),
                waits(),
                serialFallbacks(),
                irrevocables())
        + (hardwareCommits() == 0 && hardwareAborts() == 0
            ? ""
            : ", simulated hardware: commits="
                + hardwareCommits()
                + ", aborts="
                + hardwareAborts());
  }

  private long count(Event event) {
    return counts.getOrDefault(event, 0L);
  }
}
