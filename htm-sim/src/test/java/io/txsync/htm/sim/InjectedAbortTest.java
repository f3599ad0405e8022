package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.DEBUG;
import static io.txsync.htm.HtmStatus.EXPLICIT;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.HtmStatus.explicit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.line.Bus;
import io.txsync.stm.TxInt;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Spurious and forced aborts, and the settings that are refused. */
class InjectedAbortTest {
  private final CacheLineHtm htm = new CacheLineHtm(HtmProfile.tsx());
  private final TxInt cell = new TxInt(0);

  private List<Integer> statuses(Htm backEnd, int count) {
    return IntStream.range(0, count).mapToObj(i -> backEnd.begin(() -> cell.add(1))).toList();
  }

  private List<Integer> seeded(long seed) {
    return statuses(new CacheLineHtm(HtmProfile.builder().spuriousAborts(0.25, seed).build()), 400);
  }

  private static void assertRejects(String setting, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageStartingWith(setting);
  }

  @Test
  void spuriousAbortsRepeatWithTheirSeed() {
    assertThat(seeded(1)).containsOnly(0, COMMITTED).isEqualTo(seeded(1)).isNotEqualTo(seeded(2));
    assertThat(seeded(1).stream().filter(status -> status == 0).count()).isBetween(70L, 130L);
  }

  @Test
  void oneTransactionTooManyPreemptsTheOldest() throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    Semaphore started = new Semaphore(0);
    Semaphore mayEnd = new Semaphore(0);
    List<Future<Integer>> statuses = new ArrayList<>();
    Runnable body =
        () -> {
          cell.get();
          started.release();
          mayEnd.acquireUninterruptibly();
        };
    try {
      for (int i = 0; i < 257; i++) {
        statuses.add(threads.submit(() -> htm.begin(body)));
        started.acquire();
      }
    } finally {
      mayEnd.release(statuses.size());
      threads.shutdown();
    }
    assertThat(statuses.remove(0).get()).isZero();
    for (Future<Integer> status : statuses) {
      assertThat(status.get()).isEqualTo(COMMITTED);
    }
  }

  @Test
  void anyAbortCanBeForcedAtAnyAccess() {
    for (int bits = 0; bits < 64; bits++) {
      if (HtmStatus.has(bits, EXPLICIT) && HtmStatus.has(bits, RETRY)) {
        continue;
      }
      int status = HtmStatus.has(bits, EXPLICIT) ? bits | explicit(200) : bits;
      for (int access : new int[] {0, 1, 2, 3, CacheLineHtm.AT_COMMIT}) {
        AtomicInteger made = new AtomicInteger();
        htm.forceAborts(1, access, status);
        assertThat(
                htm.begin(
                    () -> {
                      cell.set(1);
                      made.set(1);
                      cell.get();
                      made.set(2);
                      cell.add(1);
                      made.set(3);
                    }))
            .isEqualTo(status);
        assertThat(made).hasValue(Math.min(access, 3));
      }
    }
    assertThat(cell.get()).isZero();
    assertThat(Bus.isIdle()).isTrue();
  }

  @Test
  void forcedAbortsComeInOrderAndRunOut() {
    htm.forceAborts(2, 0, CAPACITY);
    htm.forceAborts(0, 0, RETRY);
    htm.forceAborts(1, 0, DEBUG);
    assertThat(statuses(htm, 4)).containsExactly(CAPACITY, CAPACITY, DEBUG, COMMITTED);
  }

  @Test
  void impossibleAbortIsRejectedByName() {
    assertRejects("transactions", () -> htm.forceAborts(-1, 0, 0));
    assertRejects("access", () -> htm.forceAborts(1, -1, 0));
    for (int status : new int[] {COMMITTED, EXPLICIT | RETRY, 1 << 6, 1 << 24}) {
      assertRejects("status", () -> htm.forceAborts(1, 0, status));
    }
  }

  @Test
  void builderRejectsNonsenseByName() {
    HtmProfile.Builder builder = HtmProfile.builder();
    assertRejects("lineBytes", () -> builder.lineBytes(4));
    assertRejects("lineBytes", () -> builder.lineBytes(48));
    assertRejects("trackedLines", () -> builder.trackedLines(0, 1));
    assertRejects("trackedLines", () -> builder.trackedLines(10, 4));
    assertRejects("writtenLines", () -> builder.writtenLines(8, 0));
    assertRejects("maxStores", () -> builder.maxStores(-1));
    assertRejects("guaranteedLines", () -> builder.guaranteedLines(-1));
    for (double chance : new double[] {-0.1, 1.1, Double.NaN}) {
      assertRejects("spuriousAborts", () -> builder.spuriousAborts(chance, 0));
    }
    assertRejects("writtenLines", () -> HtmProfile.builder().trackedLines(8, 8).build());
    assertRejects("guaranteedLines", () -> HtmProfile.builder().guaranteedLines(9).build());
    assertRejects(
        "guaranteedLines", () -> HtmProfile.builder().guaranteedLines(1).maxStores(9).build());
  }
}
