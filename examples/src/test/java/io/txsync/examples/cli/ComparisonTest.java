package io.txsync.examples.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  @Test
  void sidesTakeTurnsAndTheMediansLeaveOutTheWarmUp() throws Exception {
    Iterator<Integer> jdk = List.of(999, 999, 70, 10, 999, 20, 40, 30, 50).iterator();
    Iterator<Integer> ours = List.of(1, 1, 7, 8, 9, 10, 11, 12, 13).iterator();
    List<Swaps> order = new ArrayList<>();
    Trial trial =
        side -> {
          order.add(side);
          return side.equals(Swaps.JDK) ? jdk.next() : ours.next();
        };
    Comparison comparison = Comparison.of(trial, Swaps.TXSYNC, () -> {});
    assertThat(comparison).isEqualTo(new Comparison(40, 10));
    assertThat(comparison.ratio()).isEqualTo(4);
    assertThat(order).startsWith(Swaps.JDK, Swaps.TXSYNC, Swaps.TXSYNC, Swaps.JDK);
  }

  @Test
  void workerThatFailsEndsTheComparisonWhileOthersWait() {
    Team.Job job =
        thread -> {
          if (thread == 1) {
            throw new ArithmeticException("broken");
          }
          new CountDownLatch(1).await();
        };
    assertThatThrownBy(() -> Comparison.of(side -> Team.run(3, job), Swaps.TXSYNC, () -> {}))
        .hasRootCauseMessage("broken");
  }
}
