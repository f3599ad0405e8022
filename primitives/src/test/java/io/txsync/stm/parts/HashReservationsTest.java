package io.txsync.stm.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A key has one holder, whose reservation is reused only if nobody else can know it. */
class HashReservationsTest {
  private static final int HASH = 7;

  private final HashReservations table =
      new HashReservations(new ReadBias(new TxSlots(new Object[1]) {}));
  private final List<KeyUpdate<?, ?>> calls = new ArrayList<>();

  @AfterEach
  void giveUpThePlaceInTheRegistry() {
    calls.forEach(call -> call.needsRelease = false);
  }

  @Test
  void reservationThatWasOnlyTestedForMayBeReused() {
    Reservation own = reserveThin("key");

    assertThat(table.isFree(HASH, null)).isFalse();
    assertThat(table.isFree(HASH, own)).isTrue();
    assertThat(table.isEmpty()).isFalse();
    assertThat(table.contains(own)).isTrue();
    assertThat(table.release(own)).isTrue();
    assertThat(table.isEmpty()).isTrue();
  }

  static Stream<Named<BiConsumer<HashReservations, Reservation>>> looks() {
    return Stream.of(
        Named.of("find", (table, own) -> assertThat(table.find("key", HASH)).isSameAs(own)),
        Named.of("list", (table, own) -> assertThat(table.list()).containsExactly(own)),
        Named.of("state", (table, own) -> assertThat(table.stateAt(HASH)).containsExactly(own)),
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
    Reservation own = reserveThin("key");

    look.accept(table, own);

    assertThat(table.contains(own)).isTrue();
    assertThat(table.release(own)).isFalse();
    assertThat(table.isEmpty()).isTrue();
  }

  @Test
  void thinReservationWithdrawsFromAKeyThatIsInTheOverflow() {
    Reservation holder = new Reservation("key", HASH, null);
    assertThat(table.tryAdd(holder)).isNull();

    assertThat(table.tryAdd(call("key"))).isSameAs(holder);
    assertThat(table.list()).containsExactly(holder);
  }

  @Test
  void holderFindsItselfBesideARivalThatHasYetToWithdraw() {
    Reservation own = reserveThin("key");
    CompletableFuture<Void> added = new CompletableFuture<>();
    CompletableFuture<Void> looked = new CompletableFuture<>();
    Object alias = new ActingKey(() -> added.complete(null), looked::join);
    CompletableFuture<Reservation> rival =
        CompletableFuture.supplyAsync(
            () -> table.tryAdd(new Reservation(alias, HASH, null)),
            task -> new Thread(task).start());
    added.join();

    Reservation found = table.find(new ActingKey(), HASH);
    looked.complete(null);

    assertThat(found).isSameAs(own);
    assertThat(rival.join()).isSameAs(own);
  }

  @Test
  void rivalWhoseKeyFailsToCompareLeavesNothingBehind() {
    Reservation own = reserveThin("key");
    Object failing =
        new ActingKey(
            () -> {
              throw new ArithmeticException();
            });

    assertThatThrownBy(() -> table.tryAdd(new Reservation(failing, HASH, null)))
        .isInstanceOf(ArithmeticException.class);

    assertThat(table.list()).containsExactly(own);
  }

  @Test
  void nestedCallLeavesTheOuterOneItsPlace() {
    Reservation outer = reserveThin("key");

    assertThat(table.tryAdd(call("other"))).isNull();

    assertThat(table.find("key", HASH)).isSameAs(outer);
  }

  @Test
  void wordOfACallThatWasAbandonedAndCollectedGivesWay() {
    WeakReference<Reservation> abandoned = new WeakReference<>(reserveThin("key"));
    calls.clear();
    while (!abandoned.refersTo(null)) {
      System.gc();
    }

    assertThat(table.find("key", HASH)).isNull();
    assertThat(table.isEmpty()).isTrue();
  }

  private KeyUpdate<?, ?> reserveThin(Object key) {
    KeyUpdate<?, ?> call = call(key);
    assertThat(table.tryAdd(call)).isNull();
    assertThat(call.id).isNotEqualTo(ThinReservations.NO_ID);
    call.needsRelease = true;
    return call;
  }

  private KeyUpdate<?, ?> call(Object key) {
    KeyUpdate<?, ?> call = new KeyUpdate<>(true);
    call.key = key;
    call.hash = HASH;
    call.wantsId = true;
    calls.add(call);
    return call;
  }

  /** Equal to every key, after it has run its actions. */
  private static final class ActingKey {
    private final List<Runnable> actions;

    ActingKey(Runnable... actions) {
      this.actions = List.of(actions);
    }

    @Override
    public boolean equals(Object other) {
      actions.forEach(Runnable::run);
      return true;
    }

    @Override
    public int hashCode() {
      return HASH;
    }
  }
}
