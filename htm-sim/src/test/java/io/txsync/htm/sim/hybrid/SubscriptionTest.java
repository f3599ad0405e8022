package io.txsync.htm.sim.hybrid;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.Actor;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.htm.sim.HybridNorecBuilder.Subscription;
import io.txsync.htm.sim.line.HardwareTransaction;
import io.txsync.stm.StmStats;
import io.txsync.stm.runtime.WithoutListener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hybrid NOrec's Figure 3: hardware reads x and y while software has stored only x. */
@ExtendWith(WithoutListener.class)
class SubscriptionTest {
  private final List<String> seen = new CopyOnWriteArrayList<>();

  private static Stage stage(Subscription subscription) {
    return new Stage(
        HybridEngines.hybridNorec().subscription(subscription),
        (made, memory) -> new HybridNorec(made.use, ((HybridNorec) made).settings, memory));
  }

  /** Counts from the moment at which the commit is torn. */
  private StmStats readDuringTornCommit(Subscription subscription, Runnable whileTorn) {
    Stage stage = stage(subscription);
    Actor writer = stage.tornCommit();
    Runnable body =
        () -> {
          seen.add("begin");
          seen.add("x=" + stage.x.get());
          seen.add("y=" + stage.y.get());
        };
    return Stage.statsOf(
        () -> {
          Actor reader = Actor.start(() -> stage.atomic(body));
          try {
            reader.awaitStandstill();
            whileTorn.run();
          } finally {
            writer.finish();
            reader.finish();
          }
        });
  }

  @Test
  void bareHardwareSeesTheTornState() {
    Stage stage = stage(Subscription.EAGER);
    Actor writer = stage.tornCommit();
    HardwareTransaction bare = stage.engine.hardware.begin();
    try {
      assertThat(bare.access(stage.x, 0, false) && bare.access(stage.y, 0, false)).isTrue();
      assertThat(Stage.peek(stage.x)).isNotEqualTo(Stage.peek(stage.y));
      assertThat(bare.isAlive()).isTrue();
      writer.finish();
      assertThat(bare.isAlive()).isFalse();
    } finally {
      bare.end(false);
    }
  }

  @Test
  void eagerSubscriberDoesNotStart() {
    StmStats stats = readDuringTornCommit(Subscription.EAGER, () -> assertThat(seen).isEmpty());
    assertThat(seen).containsExactly("begin", "x=1", "y=1");
    assertThat(stats.hardwareCommits()).isOne();
  }

  @Test
  void opaqueSubscriberWaitsAtTheLoadAndCommitsWithoutAnAbort() {
    StmStats stats =
        readDuringTornCommit(
            Subscription.LAZY_OPAQUE,
            () -> {
              Actor.until(() -> !seen.isEmpty());
              assertThat(seen).containsExactly("begin");
            });
    assertThat(seen).containsExactly("begin", "x=1", "y=1");
    assertThat(stats.hardwareCommits()).isOne();
  }

  @Test
  void sandboxedSubscriberReadsXAtOnceAndIsAbortedAtY() {
    readDuringTornCommit(Subscription.LAZY_SANDBOXED, () -> Actor.until(() -> seen.size() > 2));
    assertThat(seen).startsWith("begin", "x=1", "begin").endsWith("y=1").doesNotContain("y=0");
  }

  @ParameterizedTest
  @CsvSource({"EAGER, 2", "LAZY_OPAQUE, 1", "LAZY_SANDBOXED, 1"})
  void unrelatedSoftwareCommitAbortsOnlyAnEagerSubscriber(Subscription subscription, int attempts) {
    Stage stage = stage(subscription);
    assertThat(stage.attemptsAround(() -> stage.inSoftware(() -> {}))).isEqualTo(attempts);
  }
}
