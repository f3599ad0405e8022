package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.HtmStatus.explicit;
import static io.txsync.htm.sim.Others.together;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.sim.line.Bus;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.HleLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.LockStats;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.TxInt;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The eliding locks on the cache-line back end. */
class ElisionTest {
  enum Kind {
    HLE,
    EAGER,
    LAZY,
    SANDBOXED;

    TxLock on(Htm htm) {
      return switch (this) {
        case HLE -> new HleLock(new TicketLock(), htm);
        case EAGER -> new EagerSubscriptionLock(RetryPolicy.gcc(), new TicketLock(), htm);
        case LAZY -> new LazySubscriptionLock(RetryPolicy.gcc(), new TicketLock(), htm);
        case SANDBOXED -> LazySubscriptionLock.sandboxed(RetryPolicy.gcc(), new TicketLock(), htm);
      };
    }
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void forcedAbortsEndInTheFallbackAndAreCountedByCause(Kind kind) {
    CacheLineHtm htm = new CacheLineHtm(HtmProfile.tsx());
    TxLock lock = kind.on(htm);
    TxInt cell = new TxInt(0);
    int tries = kind == Kind.HLE ? 1 : 2;
    int[] causes = {CONFLICT | RETRY, CAPACITY, explicit(1), 0};
    for (int i = 0; i < causes.length; i++) {
      htm.forceAborts((i + 1) * tries, i, causes[i]);
    }
    for (int i = 0; i < 11; i++) {
      lock.atomic(() -> cell.set(cell.get() + 1));
    }
    LockStats stats = lock.stats();
    assertThat(cell.get()).isEqualTo(11);
    assertThat(
            List.of(
                stats.conflictAborts(),
                stats.capacityAborts(),
                stats.explicitAborts(),
                stats.otherAborts()))
        .containsExactly((long) tries, 2L * tries, 3L * tries, 4L * tries);
    assertThat(List.of(stats.fallbacks(), stats.acquisitions(), stats.commits()))
        .containsExactly(10L, 10L, 1L);
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void sectionsAndPlainHoldersKeepAnInvariantAmidSpuriousAborts(Kind kind) {
    TxLock lock = kind.on(new CacheLineHtm(HtmProfile.builder().spuriousAborts(0.01, 7).build()));
    Map<Integer, Integer> hash = new TxHashMap<>();
    Map<Integer, Integer> tree = new TxTreeMap<>();
    together(
        3,
        id -> {
          SplittableRandom random = new SplittableRandom(id);
          for (int i = 0; i < 500; i++) {
            int key = random.nextInt(2);
            boolean startsLate = random.nextBoolean();
            boolean pauses = random.nextBoolean();
            Supplier<Integer> section =
                () -> {
                  if (startsLate) {
                    Others.pause(); // lets a holder in after the lemming wait
                  }
                  int first = hash.getOrDefault(key, 0);
                  hash.put(key, first + 1);
                  if (pauses) {
                    Others.pause();
                  }
                  return tree.merge(key, 1, Integer::sum) - first;
                };
            if (random.nextInt(4) == 0) {
              lock.lock();
              try {
                assertThat(section.get()).isEqualTo(1);
              } finally {
                lock.unlock();
              }
            } else {
              int difference = lock.atomic(() -> section.get());
              assertThat(difference).isEqualTo(1);
            }
          }
        });
    assertThat(hash).isEqualTo(tree);
    assertThat(hash.values().stream().mapToInt(count -> count).sum()).isEqualTo(1500);
    assertThat(
            List.of(lock.stats().commits(), lock.stats().otherAborts(), lock.stats().fallbacks()))
        .doesNotContain(0L);
    assertThat(Bus.isIdle()).isTrue();
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void sectionCannotCommitOnceAnotherThreadHoldsTheLock(Kind kind) {
    Htm htm = new CacheLineHtm(HtmProfile.tsx());
    TxLock lock = kind.on(htm);
    TxInt cell = new TxInt(0);
    int status =
        htm.begin(
            () -> {
              lock.atomic(() -> cell.set(1));
              Others.elsewhere(lock::lock);
            });
    assertThat(status)
        .isEqualTo(
            kind == Kind.HLE || kind == Kind.EAGER
                ? CONFLICT | RETRY
                : explicit(HtmStatus.LOCK_HELD));
    assertThat(cell.get()).isZero();
  }
}
