package io.txsync.htm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Budget.OnCapacity;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TUNER's two learners, on synthetic costs with seeded noise. */
class LearnersTest {
  private static final int ROUNDS = 40_000;
  private final SplittableRandom noise = new SplittableRandom(1);
  private OnCapacity strategy = OnCapacity.GIVE_UP;
  private int attempts = Budget.USUAL_ATTEMPTS;

  private long noisy(double nanos) {
    return (long) (nanos * noise.nextDouble(0.9, 1.1));
  }

  /** The share of the later rounds in which the bandit chose the cheap strategy. */
  private double shareOf(OnCapacity cheap, CapacityBandit bandit) {
    int hits = 0;
    for (int round = -ROUNDS; round < ROUNDS; round++) {
      strategy = bandit.record(strategy, noisy(strategy == cheap ? 1000 : 2000));
      hits += round >= 0 && strategy == cheap ? 1 : 0;
    }
    return (double) hits / ROUNDS;
  }

  /** How far from the cheapest budget the climber was in the later rounds, on average. */
  private double distanceFrom(int cheapest, BudgetClimber climber) {
    double total = 0;
    for (int round = -ROUNDS; round < ROUNDS; round++) {
      attempts = climber.record(noisy(1000 * Math.pow(1.15, Math.abs(attempts - cheapest))));
      assertThat(attempts >= 1 && attempts <= 16).isTrue();
      total += round >= 0 ? Math.abs(attempts - cheapest) : 0;
    }
    return total / ROUNDS;
  }

  @Test
  void banditFindsTheCheapestStrategyAndFollowsAChange() {
    CapacityBandit bandit = new CapacityBandit();
    for (OnCapacity cheap : List.of(OnCapacity.HALVE, OnCapacity.DECREMENT, OnCapacity.GIVE_UP)) {
      assertThat(shareOf(cheap, bandit)).as("share of %s", cheap).isGreaterThan(0.9);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void climberFindsTheCheapestBudgetAndFollowsAChange(long seed) {
    BudgetClimber climber = new BudgetClimber(new SplittableRandom(seed));
    for (int cheapest : new int[] {12, 1, 16, 7}) {
      assertThat(distanceFrom(cheapest, climber)).as("distance from %s", cheapest).isLessThan(1.5);
    }
  }

  @Test
  void banditNoticesThatAStrategyItHadDroppedHasBecomeCheap() {
    CapacityBandit bandit = new CapacityBandit();
    for (int round = 0; round < 10 * ROUNDS; round++) {
      strategy = bandit.record(strategy, noisy(strategy == OnCapacity.GIVE_UP ? 1000 : 4000));
    }
    int hits = 0;
    for (int round = 0; round < 2 * ROUNDS; round++) {
      strategy = bandit.record(strategy, noisy(strategy == OnCapacity.HALVE ? 500 : 1000));
      hits += strategy == OnCapacity.HALVE ? 1 : 0;
    }
    assertThat(hits).isGreaterThan(ROUNDS);
  }

  @Test
  void climberRepeatsAGainUndoesALossAndReturnsToTheBestAfterACollapse() {
    BudgetClimber climber = new BudgetClimber(new SplittableRandom(1));
    List<Integer> budgets = new ArrayList<>();
    for (long nanos : new long[] {1000, 1100, 1000, 900, 1000, 1010, 900, 2000}) {
      for (int sample = 0; sample < 16; sample++) {
        attempts = climber.record(nanos);
      }
      budgets.add(attempts);
    }
    assertThat(budgets).containsExactly(4, 5, 6, 7, 6, 6, 5, 6);
  }
}
