package io.txsync.stm;

import io.txsync.internal.Backoff;
import io.txsync.testing.DefaultEngineOnly;
import java.util.Arrays;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Arrivals, departures, resets and queries are linearizable together. The scenarios are fixed,
 * because random ones seldom have the last departure and a query after a race.
 */
@DefaultEngineOnly
@Tag("slow")
public final class SnziLincheckTest {
  private static final int THREADS = 2;

  private final Snzi snzi = new Snzi();
  private final Snzi.Arrival[] arrivals = new Snzi.Arrival[THREADS];

  public void arriveOrDepart(int thread) {
    if (arrivals[thread] == null) {
      arrivals[thread] = snzi.arrive();
    } else {
      arrivals[thread].depart();
      arrivals[thread] = null;
    }
  }

  public boolean isNonZero() {
    return snzi.isNonZero();
  }

  public void reset() {
    snzi.reset();
  }

  @Test
  void exploredInterleavingsAreLinearizable() throws NoSuchMethodException {
    Actor first = actor("arriveOrDepart", 0);
    Actor second = actor("arriveOrDepart", 1);
    Actor query = actor("isNonZero");
    Actor reset = actor("reset");
    List<Actor> visit = List.of(first, query, first);
    new ModelCheckingOptions()
        .iterations(0)
        .invocationsPerIteration(150)
        .addCustomScenario(race(visit, List.of(second, query, second), List.of(query)))
        .addCustomScenario(
            race(visit, List.of(reset, second, query), List.of(query, second, query)))
        .addCustomScenario(
            new ExecutionScenario(
                List.of(reset), // leaves the tree's nodes an epoch behind its root
                List.of(List.of(first), List.of(query, reset)),
                List.of(query, first, query),
                null))
        .addGuarantee(
            // Lincheck stops the clock, so a timed pause would never end.
            ManagedStrategyGuaranteeKt.forClasses(Backoff.class.getName()).allMethods().ignore())
        .sequentialSpecification(Model.class)
        .check(SnziLincheckTest.class);
  }

  private static ExecutionScenario race(List<Actor> one, List<Actor> other, List<Actor> after) {
    return new ExecutionScenario(List.of(), List.of(one, other), after, null);
  }

  private static Actor actor(String name) throws NoSuchMethodException {
    return new Actor(SnziLincheckTest.class.getMethod(name), List.of());
  }

  private static Actor actor(String name, int thread) throws NoSuchMethodException {
    return new Actor(SnziLincheckTest.class.getMethod(name, int.class), List.of(thread));
  }

  /** Who has arrived, and which of them still count. */
  public static final class Model {
    private final boolean[] arrived = new boolean[THREADS];
    private final boolean[] counted = new boolean[THREADS];

    public void arriveOrDepart(int thread) {
      arrived[thread] = !arrived[thread];
      counted[thread] = arrived[thread];
    }

    public boolean isNonZero() {
      return !Arrays.equals(counted, new boolean[THREADS]);
    }

    public void reset() {
      Arrays.fill(counted, false);
    }
  }
}
