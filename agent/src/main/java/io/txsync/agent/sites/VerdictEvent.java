package io.txsync.agent.sites;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.FlightRecorderListener;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Period;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/** One site's {@link Verdict}, for the flight recorder. */
@Name("txsync.ScoutVerdict")
@Label("Scout Verdict")
@Description("Whether a call site at which threads have waited scouts, and what that gains")
@Category("TxSync")
@Period("endChunk")
@StackTrace(false)
final class VerdictEvent extends Event {
  @Label("Site")
  final String site;

  @Label("Scouts")
  final boolean scouts;

  @Label("Gain")
  @Description("The throughput with scouts over that without, or NaN if it is not measured")
  final double gain;

  @Label("Contended")
  @Timespan
  final long contended;

  @Label("Verdict")
  final String verdict;

  private VerdictEvent(String site, Verdict verdict) {
    this.site = site;
    this.scouts = verdict.scouts();
    this.gain = verdict.gain();
    this.contended = verdict.contendedNanos();
    this.verdict = verdict.toString();
  }

  /** Puts off loading the event's class, which starts much of the recorder, until that runs. */
  record Registration(Report report) implements FlightRecorderListener {
    static void add(Report report) {
      FlightRecorder.addListener(new Registration(report));
    }

    @Override
    public void recorderInitialized(FlightRecorder recorder) {
      FlightRecorder.addPeriodicEvent(
          VerdictEvent.class,
          () ->
              report.forEachContended((site, verdict) -> new VerdictEvent(site, verdict).commit()));
    }
  }
}
