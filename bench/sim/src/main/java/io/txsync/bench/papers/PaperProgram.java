package io.txsync.bench.papers;

import io.txsync.htm.sim.HtmProfile;
import io.txsync.htm.sim.machine.Core;
import io.txsync.htm.sim.machine.Program;
import io.txsync.stm.Stm;
import java.util.Map;
import java.util.Objects;

/** A workload and a sync, by name, as a program for the simulator. */
public final class PaperProgram implements Program {
  private final Workload workload;

  PaperProgram(Map<String, String> arguments) {
    HtmProfile hardware =
        Boolean.parseBoolean(arguments.get("htm")) ? HtmProfile.of(Core.machine()) : null;
    Sync sync = Syncs.create(Objects.requireNonNull(arguments.get("sync")), hardware);
    Stm.atomic(() -> {}); // makes the engine's tables now, so that they are part of the set-up
    Workloads.Entry entry = Workloads.named(Objects.requireNonNull(arguments.get("workload")));
    this.workload = entry.factory().apply(sync, Core.count());
  }

  /** Returns the arguments for a run, in which the machine's HTM is used or not. */
  public static Map<String, String> arguments(String workload, String sync, boolean usesHtm) {
    return Map.of("workload", workload, "sync", sync, "htm", String.valueOf(usesHtm));
  }

  @Override
  public void run(int core) throws Exception {
    workload.runOnCore(core);
  }

  @Override
  public void check() {
    workload.check();
  }
}
