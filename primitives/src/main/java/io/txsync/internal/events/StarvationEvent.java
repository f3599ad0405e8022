package io.txsync.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

@Name("txsync.Starvation")
@Label("Starving Transaction")
@Category("TxSync")
@Description("A transaction lost so much work that it took priority, for which writers wait")
final class StarvationEvent extends Event {
  /** Only asked whether its kind is enabled, so that nothing is allocated if not. */
  private static final StarvationEvent KIND = new StarvationEvent();

  private static final Sampler SAMPLER = new Sampler();

  @Label("Call Site")
  @Nullable String site;

  @Label("Cause")
  @Nullable String cause;

  @Label("Starved For")
  @Description("From when it took priority until it ended or went to sleep")
  @Timespan
  long starvedFor;

  @Label("Committed")
  boolean committed;

  static void emit(String cause, long nanos, boolean committed) {
    if (KIND.isEnabled() && SAMPLER.admits()) {
      StarvationEvent event = new StarvationEvent();
      Flight.requireStack();
      event.site = Caller.find().line();
      event.cause = cause;
      event.starvedFor = nanos;
      event.committed = committed;
      event.commit();
    }
  }
}
