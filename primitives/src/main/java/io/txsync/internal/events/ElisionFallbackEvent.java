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
    ElisionFallbackEvent event = new ElisionFallbackEvent();
    if (event.isEnabled() && SAMPLER.admits()) {
      Flight.requireStack();
      event.site = Caller.find().line();
      event.lock = Flight.nameOf(lock);
      event.attempts = attempts;
      event.lastStatus = lastStatus;
      event.commit();
    }
  }
}
