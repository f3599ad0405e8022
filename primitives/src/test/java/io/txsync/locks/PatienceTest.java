package io.txsync.locks;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How long running threads may pass the first waiter. Tickets are back-dated, so nothing waits. */
final class PatienceTest {
  @ParameterizedTest
  @CsvSource({"0, 1", "1500, 3", "9000, 10", "1000000, 10"})
  void eachPassEarnsAMicrosecondUpToTheLimit(int passes, int millis) throws Exception {
    assertThat(isDueAfter(passes, millis)).isTrue();
    // A preemption can make any one try late.
    Eventually.until("it is passed a millisecond sooner", () -> !isDueAfter(passes, millis - 1));
  }

  @Test
  void releasesAloneMakeATicketDueHoweverManyCameBefore() {
    Ticket ticket = passed(1_000_000);
    ticket.firstSince = System.nanoTime() - MILLISECONDS.toNanos(10);
    for (int i = 0; i < 256; i++) {
      ticket.onRelease();
    }
    assertThat(ticket.isDue()).isTrue();
  }

  private static boolean isDueAfter(int passes, int millis) {
    Ticket ticket = passed(passes);
    ticket.firstSince = System.nanoTime() - MILLISECONDS.toNanos(millis);
    ticket.checkPatience();
    return ticket.isDue();
  }

  private static Ticket passed(int times) {
    Ticket ticket = new Ticket(false, null);
    ticket.firstSince = System.nanoTime() + DAYS.toNanos(1);
    for (int i = 0; i < times; i++) {
      ticket.onRelease();
    }
    return ticket;
  }
}
