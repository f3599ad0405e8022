package io.txsync.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.bench.stress.workloads.Catalog;
import io.txsync.bench.stress.workloads.LockWorkload;
import io.txsync.bench.stress.workloads.Violation;
import io.txsync.bench.stress.workloads.Worker;
import io.txsync.bench.stress.workloads.Workload;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Plants a fault for each kind of check. */
class SoakTest {
  private static final Duration PATIENT = Duration.ofSeconds(30);

  @Test
  void soundLockPasses() {
    assertThat(soak(new LockWorkload(new TicketLock()), Duration.ofMillis(100), PATIENT))
        .startsWith("1 of 1 workloads");
  }

  @Test
  void lockThatDoesNotExcludeIsCaught() {
    ThreadLocal<TxLock> own = ThreadLocal.withInitial(TicketLock::new);
    TxLock broken =
        (TxLock)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {TxLock.class},
                (proxy, method, arguments) -> {
                  try {
                    return method.invoke(own.get(), arguments);
                  } catch (InvocationTargetException e) {
                    throw e.getCause();
                  }
                });
    assertThatThrownBy(() -> soak(new LockWorkload(broken), PATIENT, PATIENT))
        .isInstanceOf(Violation.class)
        .hasMessageMatching("planted: .*(hold the lock|cell|unfinished work|counter|section).*");
  }

  @Test
  void invariantThatBreaksBetweenRoundsNamesItsWorkload() {
    Runnable check =
        () -> {
          throw new Violation("the books are wrong");
        };
    assertThatThrownBy(() -> soak(new Planted(() -> {}, check), Duration.ZERO, PATIENT))
        .hasMessage("planted: the books are wrong");
  }

  @Test
  void hangIsReportedWithTheStacksOfItsThreads() {
    Semaphore never = new Semaphore(0);
    Workload hanging = new Planted(never::acquireUninterruptibly, () -> {});
    try {
      assertThatThrownBy(() -> soak(hanging, Duration.ZERO, Duration.ofMillis(700)))
          .hasMessageStartingWith("no progress for 700 ms in planted")
          .hasMessageContaining("Semaphore.acquireUninterruptibly");
    } finally {
      never.release(Integer.MAX_VALUE);
    }
  }

  /** On Java 21 and later, virtual workers that only yield could keep another from starting. */
  @Test
  void workersThatNeverBlockAllGetToStart() {
    Map<String, Workload> busy = new TreeMap<>();
    for (String name : List.of("a", "b", "c", "d")) {
      busy.put(name, new Planted(Thread::onSpinWait, () -> {}));
    }
    try (Crew crew = new Crew()) {
      for (int seed = 0; seed < 10; seed++) {
        assertThat(new Round(busy, seed).run(crew, Duration.ZERO, PATIENT)).isPositive();
      }
    }
  }

  @Test
  void leakIsCaught() {
    List<byte[]> leaked = new ArrayList<>();
    Workload leaking = new Planted(Thread::onSpinWait, () -> leaked.add(new byte[2 << 20]));
    Soak soak = new Soak(List.of(new Catalog.Entry("planted", () -> leaking)), 1, PATIENT);
    assertThatThrownBy(
            () -> {
              while (leaked.size() < 12) {
                soak.run(Duration.ZERO); // one round and one sample, however busy the machine is
              }
            })
        .hasMessageStartingWith("the heap keeps growing");
  }

  @Test
  void oneLateAllocationAndSpikesAreNoLeak() {
    HeapWatch heap = new HeapWatch();
    IntStream.of(5, 30, 5, 13, 13, 40, 13, 50, 13).forEach(size -> heap.add(size * 1_000_000L));
    assertThat(heap.verdict()).isEqualTo("heap 5.0, 13.0, 13.0 MB");
  }

  private static String soak(Workload workload, Duration length, Duration patience) {
    return new Soak(List.of(new Catalog.Entry("planted", () -> workload)), 1, patience).run(length);
  }

  private record Planted(Runnable onStep, Runnable onCheck) implements Workload {
    @Override
    public void step(Worker worker) {
      onStep.run();
    }

    @Override
    public void check() {
      onCheck.run();
    }
  }
}
