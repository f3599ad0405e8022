package io.txsync.observing;

import static io.txsync.testing.Recordings.interference;
import static io.txsync.testing.Recordings.line;
import static io.txsync.testing.Recordings.nameOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxLongArray;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Recordings;
import io.txsync.testing.Task;
import java.util.List;
import jdk.jfr.consumer.RecordedEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a flight recording says of transactions. */
@Timeout(60)
public abstract class TransactionEventsContract {
  private static final String CONFLICT = "txsync.Conflict";

  private final TxInt innocent = new TxInt(0);
  private final TxLongArray guilty = new TxLongArray(64);
  private final TxInt result = new TxInt(0);
  private String site = "";
  private String access = "";

  @Test
  void conflictNamesTheCallSiteTheCellAndTheLineThatReadIt() throws Exception {
    List<RecordedEvent> events = Recordings.of(CONFLICT, () -> lose(1));
    assertThat(events).hasSize(1);
    RecordedEvent event = events.get(0);
    assertThat(event.getString("site")).contains("Contract.lose(").endsWith(site);
    assertThat(event.getString("cell")).isEqualTo(nameOf(guilty));
    assertThat(event.getInt("index")).isEqualTo(37);
    assertThat(event.getString("access")).endsWith(access);
    assertThat(event.getString("operation")).isEqualTo("TxLongArray.get");
    assertThat(event.getInt("reads")).isEqualTo(2);
    assertThat(event.getStackTrace().getFrames())
        .anyMatch(frame -> frame.getMethod().getName().equals("readGuilty"));
  }

  @Test
  void conflictWhoseRerunGoesAnotherWayStillNamesTheCell() throws Exception {
    Task interfere = interference(1, () -> guilty.add(37, 1));
    boolean[] first = {true};
    List<RecordedEvent> events =
        Recordings.of(
            CONFLICT,
            () ->
                Stm.atomic(
                    () -> {
                      if (first[0]) {
                        first[0] = false;
                        readGuilty();
                        interfere.run();
                        result.set(1);
                      }
                    }));
    assertThat(events).hasSize(1);
    assertThat(events.get(0).getString("cell")).isEqualTo(nameOf(guilty));
    assertThat(events.get(0).getString("access")).isNull();
  }

  /** TL2 aborts at the read itself, with nothing stale in its log. Others do not abort at all. */
  @Test
  void abortAtAWordThatIsTooNewNamesThatWord() throws Exception {
    Task interfere = interference(1, () -> guilty.add(37, 1));
    long before = Stm.stats().conflictAborts();
    List<RecordedEvent> events =
        Recordings.of(
            CONFLICT,
            () ->
                Stm.atomic(
                    () -> {
                      innocent.get();
                      interfere.run();
                      readGuilty();
                    }));
    assertThat(events)
        .hasSize((int) (Stm.stats().conflictAborts() - before))
        .allMatch(event -> nameOf(guilty).equals(event.getString("cell")))
        .allMatch(event -> event.getString("access").endsWith(access));
  }

  @Test
  @DefaultEngineOnly
  void starvingTransactionIsReportedOnceWithItsCallSite() throws Exception {
    List<RecordedEvent> events = Recordings.of("txsync.Starvation", () -> lose(10));
    assertThat(events).hasSize(1);
    RecordedEvent event = events.get(0);
    assertThat(event.getString("site")).endsWith(site);
    assertThat(event.getString("cause")).isIn("lost attempts", "long attempt", "delays");
    assertThat(event.getBoolean("committed")).isTrue();
    assertThat(event.getDuration("starvedFor").toNanos()).isBetween(1L, 60_000_000_000L);
    assertThat(event.getStackTrace()).isNotNull();
  }

  @Test
  @DefaultEngineOnly
  void scoutThatMeetsAConflictEmitsNothing() throws Exception {
    Task interfere = interference(1, () -> guilty.add(37, 1));
    Task work =
        () -> {
          Scouting.run(
              () -> {
                readGuilty();
                try {
                  interfere.run();
                } catch (Exception e) {
                  throw new AssertionError(e);
                }
                return readGuilty();
              });
          Stm.atomic(this::readGuilty);
        };
    assertThat(Recordings.of(CONFLICT, work)).isEmpty();
    assertThat(guilty.get(37)).isOne();
  }

  private void lose(int times) throws Exception {
    Task interfere = interference(times, () -> guilty.add(37, 1));
    site = line(1);
    Stm.atomic(
        () -> {
          innocent.get();
          readGuilty();
          interfere.run();
          result.set(1);
        });
  }

  private long readGuilty() {
    access = line(1);
    return guilty.get(37);
  }
}
