package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.HleLock;
import io.txsync.locks.TicketLock;
import io.txsync.testing.Initializer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An error that left a static initializer would make its class unusable for good. */
final class ClassInitializerTest {
  private final TxInt first = new TxInt(0);
  private final TxInt second = new TxInt(0);
  private final TxRef<Integer> third = new TxRef<>(0);
  private final List<Integer> seen = new ArrayList<>();

  @Test
  void conflictInABareAccessDoesNotUnwindIt() throws Exception {
    initializeInDoomedAttempt(
        () -> {
          seen.add(second.get());
          seen.add(third.get());
        });

    assertThat(seen).containsExactly(1, 1);
  }

  @Test
  void writesAfterTheConflictTakeEffect() throws Exception {
    TxInt number = new TxInt(0);
    TxRef<String> text = new TxRef<>("");

    initializeInDoomedAttempt(
        () -> {
          third.get();
          number.set(1);
          number.add(1);
          number.compareAndSet(2, 3);
          text.set("set");
        });

    assertThat(number.get()).isEqualTo(3);
    assertThat(text.get()).isEqualTo("set");
  }

  @Test
  void conflictInANestedBlockDoesNotUnwindIt() throws Exception {
    initializeInDoomedAttempt(
        () -> {
          seen.add(Stm.atomic(() -> Stm.atomic(second::get)));
          seen.add(Stm.orElse(second::get, () -> -1));
          seen.add(Stm.snapshot(second::get));
          seen.add(Stm.irrevocable(second::get));
          seen.add(Stm.outside(second::get));
          seen.add(new TicketLock().atomic(second::get));
          seen.add(new HleLock().atomic(second::get));
        });

    assertThat(seen).hasSize(7).containsOnly(1);
  }

  @Test
  void transactionThatAnInitializerStartsIsRerunAsAnyOther() throws Exception {
    Initializer.ofNewClass(() -> loseOnceBefore(() -> seen.add(second.get()))).run();

    assertThat(seen).containsExactly(1);
  }

  @Test
  void endOfAScoutDoesNotUnwindIt() throws Exception {
    for (Runnable ending :
        List.<Runnable>of(
            () -> IntStream.range(0, 17_000).forEach(i -> first.get()),
            () -> IntStream.range(0, 17_000).forEach(i -> Scouting.checkpoint()),
            () -> Stm.irrevocable(() -> {}),
            () -> Stm.outside(() -> first.set(1)))) {
      seen.clear();
      Runnable use =
          Initializer.ofNewClass(
              () -> {
                ending.run();
                seen.add(second.get());
              });

      Scouting.run(
          () -> {
            use.run();
            return null;
          });

      assertThat(seen).containsExactly(0);
      use.run();
    }
  }

  private void initializeInDoomedAttempt(Runnable initializer) throws IOException {
    loseOnceBefore(Initializer.ofNewClass(initializer));
  }

  private void loseOnceBefore(Runnable rest) {
    Runnable interfere =
        Others.once(
            () ->
                Stm.atomic(
                    () -> {
                      first.set(1);
                      second.set(1);
                      third.set(1);
                    }));
    int result =
        Stm.atomic(
            () -> {
              int value = first.get();
              interfere.run();
              rest.run();
              return value;
            });
    assertThat(result).as("the doomed attempt has not committed").isOne();
  }
}
