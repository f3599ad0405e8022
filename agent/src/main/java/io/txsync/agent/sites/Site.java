package io.txsync.agent.sites;

import io.txsync.agent.compiler.Scout;
import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Run;
import io.txsync.internal.StackRoom;
import java.util.function.Consumer;

/** One rewritten place in the program, at which threads run its scout. */
final class Site {
  /** One scout in so many is a sample. It runs twice, which adds under 1%. */
  private static final int SAMPLING_PERIOD = 256;

  final int localCount;

  private final Rehearsals rehearsals;
  private final Report report;
  private final String label;
  private final Consumer<String> tally;
  private final Extent extent = new Extent();

  Site(int localCount, Rehearsals rehearsals, Report report, String label) {
    this.localCount = localCount;
    this.rehearsals = rehearsals;
    this.report = report;
    this.label = label;
    this.tally = report.tallyOf(label);
  }

  /** Runs the scout, and returns what ended it. */
  String run(ScoutCall call) {
    Scout scout = rehearsals.scout();
    Run run = call.run.start(call.lock, call.host.waitIsOver());
    String ending;
    if (scout == null) {
      StackRoom.requireMuch(); // for the classes that a first scout initializes
      report.verdictOf(label).waited();
      ending = Endings.NOT_COMPILED;
    } else if (rehearsals.isWarm() && call.isSampleDue(SAMPLING_PERIOD)) {
      ending = sample(scout, call);
    } else {
      if (extent.endsAtFirstStore()) {
        run.endAtFirstStore();
      }
      ending = scout.run(run, call.locals);
    }
    if (ending.equals(Endings.NOT_COMPILED)) {
      rehearsals.compile(call.lock, call.locals, localCount, run.missingStep());
    } else if (!rehearsals.isWarm()) {
      rehearsals.offerForWarmUp(call.lock, call.locals, localCount);
    }
    tally.accept(ending);
    return ending;
  }

  private String sample(Scout scout, ScoutCall call) {
    String ending = extent.sample(scout, call);
    Verdict verdict = report.verdictOf(label);
    verdict.chooseExtent(extent.endsAtFirstStore());
    LockTuner tuner = call.host.tuner();
    if (tuner != null && call.lock != null) {
      try {
        tuner.copy(call.lock, verdict);
      } catch (Throwable noRoom) {
        // The verdict stays as it was.
      }
    }
    return ending;
  }
}
