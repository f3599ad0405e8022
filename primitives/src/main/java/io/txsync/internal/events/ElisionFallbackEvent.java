package io.txsync.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import org.jspecify.annotations.Nullable;

@Name("txsync.ElisionFallback")
@Label("Elision Fallback")
@Category("TxSync")
@Description("A section of an eliding lock had to take the lock")
final class ElisionFallbackEvent extends Event {
  /** Only asked whether its kind is enabled, so that nothing is allocated if not. */
  private static final ElisionFallbackEvent KIND = new ElisionFallbackEvent();

  private static final Sampler SAMPLER = new Sampler();

  @Label("Call Site")
  @Nullable String site;

  @Label("Lock")
  @Nullable String lock;

  @Label("Attempts")
  int attempts;

  @Label("Last Status")
  @Description("Why the last attempt aborted, if there was one")
  @Nullable String lastStatus;

  static void emit(Object lock, int attempts, @Nullable String lastStatus) {
    if (KIND.isEnabled() && SAMPLER.admits()) {
      ElisionFallbackEvent event = new ElisionFallbackEvent();
      Flight.requireStack();
      event.site = Caller.find().line();
      event.lock = Flight.nameOf(lock);
      event.attempts = attempts;
      event.lastStatus = lastStatus;
      event.commit();
    }
  }
}
