package io.txsync.stm.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A reservation may be reused only if nobody else can still be holding on to it. */
class HashReservationsTest {
  private static final int HASH = 7;

  private final HashReservations table =
      new HashReservations(new ReadBias(new TxSlots(new Object[1]) {}));
  private final Reservation own = new Reservation("key", HASH, null);

  @Test
  void reservationThatWasOnlyTestedForMayBeReused() {
    assertThat(table.tryAdd(own)).isNull();
    assertThat(table.isFree(HASH, null)).isFalse();
    assertThat(table.isEmpty()).isFalse();
    assertThat(table.contains(own)).isTrue();
    assertThat(table.release(own)).isTrue();
    assertThat(table.isEmpty()).isTrue();
  }

  static Stream<Named<BiConsumer<HashReservations, Reservation>>> looks() {
    return Stream.of(
        Named.of("find", (table, own) -> assertThat(table.find("key", HASH)).isSameAs(own)),
        Named.of("list", (table, own) -> assertThat(table.list()).containsExactly(own)),
        Named.of("state", (table, own) -> assertThat(table.stateAt(HASH)).isNotNull()),
        Named.of(
            "rival",
            (table, own) ->
                assertThat(table.tryAdd(new Reservation("key", HASH, null))).isSameAs(own)),
        Named.of(
            "neighbour that has left",
            (table, own) -> {
              Reservation neighbour = new Reservation("other", HASH, null);
              assertThat(table.tryAdd(neighbour)).isNull();
              assertThat(table.release(neighbour)).isFalse();
            }));
  }

  @ParameterizedTest
  @MethodSource("looks")
  void reservationThatAnotherHasFoundIsNotReused(BiConsumer<HashReservations, Reservation> look) {
    assertThat(table.tryAdd(own)).isNull();
    look.accept(table, own);
    assertThat(table.contains(own)).isTrue();
    assertThat(table.release(own)).isFalse();
    assertThat(table.isEmpty()).isTrue();
  }
}
