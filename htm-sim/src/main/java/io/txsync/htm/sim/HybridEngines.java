package io.txsync.htm.sim;

import io.txsync.htm.sim.hybrid.BareHardware;
import io.txsync.htm.sim.hybrid.HardwareUse;
import io.txsync.htm.sim.hybrid.HybridSky;
import io.txsync.htm.sim.hybrid.PhTm;
import io.txsync.htm.sim.line.BusMemory;
import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.stm.SkyStmBuilder;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.runtime.Engines;
import java.util.function.Function;

/**
 * Engines that try each transaction in <b>simulated</b> hardware, and fall back on software.
 *
 * <pre>{@code
 * HybridEngines.hybridNorec()
 *     .htm(HtmProfile.rock())
 *     .subscription(HybridNorecBuilder.Subscription.LAZY_OPAQUE)
 *     .build()
 *     .install();
 * }</pre>
 *
 * <p>They keep every guarantee of {@link Stm}, and {@link Stm#stats} counts what their hardware
 * does. They are for tests and studies: the model is far slower than any software engine.
 */
public final class HybridEngines {
  private HybridEngines() {}

  /** Returns a builder of {@code hybrid-norec}, in which both kinds run at the same time. */
  public static HybridNorecBuilder hybridNorec() {
    return new HybridNorecBuilder();
  }

  /** Returns a builder of {@code hybrid-skystm}, with SkySTM's default settings. */
  public static HybridBuilder<?> hybridSkyStm() {
    return hybridSkyStm(StmEngine.skyStm());
  }

  /** Returns a builder of {@code hybrid-skystm}, whose hardware checks ownership records. */
  public static HybridBuilder<?> hybridSkyStm(SkyStmBuilder software) {
    EngineFactory sky = (EngineFactory) software.build();
    return new Around("hybrid-skystm", sky, use -> new HybridSky(use, sky, new BusMemory()));
  }

  /** Returns a builder of {@code phtm}, which switches between phases of hardware and of NOrec. */
  public static HybridBuilder<?> phTm() {
    return phased(Engines.Choice.NOREC);
  }

  /** As {@link #phTm}, but a software phase runs on {@code global-lock}. */
  public static HybridBuilder<?> phTmSerial() {
    return phased(Engines.Choice.GLOBAL_LOCK);
  }

  /**
   * Returns, to a program on the {@linkplain io.txsync.htm.sim.machine.Simulation simulated
   * machine}, an engine that is its hardware and nothing else. Scouts and {@code Htm.light}
   * transactions then run in that hardware, and cost what they would there. <b>Nothing else is
   * isolated</b>: an access to a cell is an ordinary one, which the program's locks must protect.
   *
   * @throws IllegalStateException unless called by a simulated program's set-up
   */
  public static StmEngine bareHardware(HtmProfile profile) {
    HardwareUse use = new HardwareUse(profile.design(), 0, 0, false);
    if (!Hooks.isSimulated()) {
      throw new IllegalStateException("only a simulated program can run on bare hardware");
    }
    return new HybridFactory(
        "bare-hardware",
        profile.toString(),
        true,
        unused -> {
          Hooks.dropMachineryCosts();
          return new BareHardware(use);
        });
  }

  private static HybridBuilder<?> phased(EngineFactory phase) {
    return new Around("phtm", phase, use -> new PhTm(use, phase, new BusMemory()));
  }

  /** Builds a hybrid that has no settings beyond its software engine's. */
  private static final class Around extends HybridBuilder<Around> {
    private final String name;
    private final EngineFactory software;
    private final Function<HardwareUse, Engine> factory;

    Around(String name, EngineFactory software, Function<HardwareUse, Engine> factory) {
      this.name = name;
      this.software = software;
      this.factory = factory;
    }

    @Override
    public StmEngine build() {
      HardwareUse use = use();
      return new HybridFactory(
          name,
          "software=" + software + ", " + use,
          software.isPrivatizationSafe(),
          unused -> factory.apply(use));
    }

    @Override
    Around self() {
      return this;
    }
  }
}
