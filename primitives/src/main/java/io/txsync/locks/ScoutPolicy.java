package io.txsync.locks;

import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * When a lock runs the scouts that it is given. Policies are immutable, and locks may share one.
 *
 * <pre>{@code
 * new AahtmTicketLock(true, ScoutPolicy.paper());
 * new AahtmTicketLock(false, ScoutPolicy.adaptive().withMaxScouts(2));
 * }</pre>
 *
 * <p>Under no policy does a thread scout when it holds the lock already, or inside a transaction.
 */
public final class ScoutPolicy implements Serializable {
  private static final long serialVersionUID = 1L;

  static final int UNLIMITED = Integer.MAX_VALUE;

  /** The names are part of the serial form. */
  enum Kind {
    ADAPTIVE,
    ALWAYS,
    IN_LINE
  }

  /**
   * The distances are for fair locks, where a thread must take its ticket before it scouts: the
   * first two waiters scout once, so that one is warm while the other gets ready.
   */
  private static final ScoutPolicy ADAPTIVE =
      new ScoutPolicy(new Settings(Kind.ADAPTIVE, 1, 1, 3, UNLIMITED));

  private final transient Settings settings;

  private ScoutPolicy(Settings settings) {
    this.settings = settings;
  }

  /**
   * The default: scouts only while the lock is contended, and only while that pays. The lock
   * compares its throughput with and without scouts for a few milliseconds now and then, and keeps
   * the better way. A thread scouts once at most: before it tries for the lock or, in a fair {@link
   * AahtmTicketLock}, when it is near the front of the line.
   */
  public static ScoutPolicy adaptive() {
    return ADAPTIVE;
  }

  /** Scouts once before every acquisition, contended or not. Good for testing a scout. */
  public static ScoutPolicy always() {
    return new ScoutPolicy(new Settings(Kind.ALWAYS, 1, 1, 2, UNLIMITED));
  }

  /**
   * The ticket lock's values in "Performance Improvement via Always-Abort HTM": {@code inLine(4, 2,
   * 4)}. The first waiter does not scout, so with two threads nobody does. The paper gives its
   * other locks the same four tries, and the priority lock {@code withMaxScouts(1)}.
   */
  public static ScoutPolicy paper() {
    return inLine(4, 2, 4);
  }

  /**
   * Scouts with a ticket in hand, by distance from the holder. The first waiter is at distance 1. A
   * lock without tickets ignores the distances, and scouts after each failed try.
   *
   * @param tries how often one acquisition may run its scout, at least 1
   * @param minDistance the least distance at which a waiter scouts, at least 1
   * @param maxDistance the distance from which on it does not, above {@code minDistance}
   * @throws IllegalArgumentException if an argument is out of range
   */
  public static ScoutPolicy inLine(int tries, int minDistance, int maxDistance) {
    return new ScoutPolicy(new Settings(Kind.IN_LINE, tries, minDistance, maxDistance, UNLIMITED));
  }

  /**
   * Returns this policy with a limit on how many threads scout for one lock at the same time. The
   * others skip their scouts.
   *
   * @throws IllegalArgumentException if {@code maxScouts} is less than 1
   */
  public ScoutPolicy withMaxScouts(int maxScouts) {
    return new ScoutPolicy(
        new Settings(
            settings.kind(),
            settings.tries(),
            settings.minDistance(),
            settings.maxDistance(),
            maxScouts));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ScoutPolicy policy && settings.equals(policy.settings);
  }

  @Override
  public int hashCode() {
    return settings.hashCode();
  }

  /** Returns the calls that make this policy. */
  @Override
  public String toString() {
    String base =
        settings.kind() == Kind.IN_LINE
            ? "inLine("
                + settings.tries()
                + ", "
                + settings.minDistance()
                + ", "
                + settings.maxDistance()
                + ")"
            : settings.kind().name().toLowerCase(Locale.ROOT) + "()";
    return settings.maxScouts() == UNLIMITED
        ? base
        : base + ".withMaxScouts(" + settings.maxScouts() + ")";
  }

  Settings settings() {
    return settings;
  }

  private Object writeReplace() {
    return settings;
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a policy is read from its serial form");
  }

  /** A policy's values, and format 1 of its serial form. */
  record Settings(Kind kind, int tries, int minDistance, int maxDistance, int maxScouts)
      implements Serializable {
    Settings {
      Objects.requireNonNull(kind, "kind");
      requireAtLeast(1, tries, "tries");
      requireAtLeast(1, minDistance, "minDistance");
      requireAtLeast(minDistance + 1L, maxDistance, "maxDistance");
      requireAtLeast(1, maxScouts, "maxScouts");
    }

    private static void requireAtLeast(long least, int value, String name) {
      if (value < least) {
        throw new IllegalArgumentException(name + " must be at least " + least + ", not " + value);
      }
    }

    private Object readResolve() {
      return new ScoutPolicy(this);
    }
  }
}
