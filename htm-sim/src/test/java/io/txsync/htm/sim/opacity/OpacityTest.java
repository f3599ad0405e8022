package io.txsync.htm.sim.opacity;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.ConflictDetection;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.HybridBuilder;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.htm.sim.HybridNorecBuilder.Form;
import io.txsync.htm.sim.HybridNorecBuilder.SoftwareFilter;
import io.txsync.htm.sim.HybridNorecBuilder.Subscription;
import io.txsync.stm.SkyStmBuilder;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.StmStats;
import io.txsync.stm.contention.StandardManager;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks a stress run's history on every variant. {@code -Dtxsync.seed=N} gives other runs. */
class OpacityTest {
  private static final long SEED = Long.getLong("txsync.seed", 1);
  private static final List<Boolean> BOTH = List.of(false, true);

  static Stream<StmEngine> namedEngines() {
    return StmEngine.names().stream().map(StmEngine::named);
  }

  static List<StmEngine> skyStms() {
    List<StmEngine> variants = new ArrayList<>();
    for (boolean eager : BOTH) {
      for (boolean snzi : BOTH) {
        for (boolean privatization : BOTH) {
          variants.add(sky(eager).snzi(snzi).privatization(privatization).build());
        }
      }
      for (StandardManager manager : StandardManager.values()) {
        variants.add(sky(eager).contentionManager(manager).build());
        variants.add(sky(eager).contentionManager(manager.withBackOff()).build());
      }
    }
    return variants;
  }

  static List<StmEngine> hybridNorecs() {
    List<StmEngine> variants = new ArrayList<>();
    for (Subscription subscription : Subscription.values()) {
      for (Form form : Form.values()) {
        for (SoftwareFilter filter : SoftwareFilter.values()) {
          for (boolean readOnly : BOTH) {
            HybridBuilder<?> hybrid =
                HybridEngines.hybridNorec()
                    .form(form)
                    .subscription(subscription)
                    .softwareFilter(filter)
                    .readOnlyFilter(readOnly);
            variants.add(on(HtmProfile.tsx(), 0.05, hybrid));
          }
        }
      }
      HybridBuilder<?> fixed = HybridEngines.hybridNorec().counters(4).subscription(subscription);
      variants.add(on(HtmProfile.tsx(), 0.05, fixed));
    }
    return variants;
  }

  static Stream<StmEngine> onFlexTm() {
    return Stream.of(ConflictDetection.values())
        .map(when -> HtmProfile.flexTm().toBuilder().conflictDetection(when).build())
        .flatMap(profile -> hybrids().map(hybrid -> on(profile, 0.05, hybrid)));
  }

  static Stream<StmEngine> abortingNeverOrAtRandom() {
    return Stream.of(0.0, 0.1)
        .flatMap(chance -> hybrids().map(hybrid -> on(HtmProfile.tsx(), chance, hybrid)));
  }

  static Stream<StmEngine> abortingAlways() {
    return hybrids().map(hybrid -> on(HtmProfile.tsx(), 1, hybrid));
  }

  private static SkyStmBuilder sky(boolean eager) {
    return StmEngine.skyStm().eagerAcquisition(eager);
  }

  private static Stream<HybridBuilder<?>> hybrids() {
    return Stream.of(
        HybridEngines.hybridNorec(),
        HybridEngines.hybridNorec().subscription(Subscription.EAGER),
        HybridEngines.hybridNorec().subscription(Subscription.LAZY_OPAQUE),
        HybridEngines.hybridSkyStm(),
        HybridEngines.hybridSkyStm(sky(false)),
        HybridEngines.hybridSkyStm(sky(true).snzi(false).privatization(false)),
        HybridEngines.phTm(),
        HybridEngines.phTmSerial());
  }

  /** With few attempts, both kinds of transaction are common. */
  private static StmEngine on(HtmProfile profile, double abortChance, HybridBuilder<?> hybrid) {
    HtmProfile flaky = profile.toBuilder().spuriousAborts(abortChance, SEED).build();
    return hybrid.htm(flaky).hardwareAttempts(2, 3).build();
  }

  private static StmStats assertOpaque(StmEngine variant) {
    String run = variant + " with -Dtxsync.seed=" + SEED;
    StmStats before = Stm.stats();
    History history;
    try {
      history = new Workload(variant).run(SEED * 31 + variant.toString().hashCode());
    } catch (Exception e) {
      throw new AssertionError(run, e);
    }
    assertThat(history.isOpaque()).as("opacity of %s", run).isTrue();
    return Stm.stats().minus(before);
  }

  @ParameterizedTest
  @MethodSource({"namedEngines", "skyStms"})
  void historyIsOpaque(StmEngine variant) {
    assertThat(assertOpaque(variant).commits()).isPositive();
  }

  @ParameterizedTest
  @MethodSource({"hybridNorecs", "onFlexTm", "abortingNeverOrAtRandom"})
  void historyOfHardwareAndSoftwareIsOpaque(StmEngine variant) {
    StmStats stats = assertOpaque(variant);
    assertThat(stats.hardwareCommits()).isPositive().isLessThan(stats.commits());
  }

  @ParameterizedTest
  @MethodSource("abortingAlways")
  void historyIsOpaqueWhenHardwareNeverCommits(StmEngine variant) {
    StmStats stats = assertOpaque(variant);
    assertThat(stats.hardwareAborts()).isPositive();
    assertThat(stats.hardwareCommits()).isZero();
    assertThat(stats.commits()).isPositive();
  }
}
