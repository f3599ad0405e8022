package io.txsync.stm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Footprint;
import io.txsync.testing.Task;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.io.File;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What transactions allocate, and what they leave behind. */
final class RetentionTest {
  private final List<WeakReference<Object>> used = new ArrayList<>();
  private final TxInt survivor = new TxInt(0);

  @Test
  void timedOutWaitRetainsNothingThatItRead() throws Exception {
    assertNothingRetainedBy(
        () -> {
          TxRef<Object> cell = tracked(new TxRef<>(tracked(new Object())));
          Stm.atomic(
              () -> {
                survivor.get();
                cell.get();
                Stm.retryFor(20, MILLISECONDS);
              });
        });
    assertThat(Internals.isWatched(survivor)).isFalse();
  }

  @Test
  void sleeperRetainsNothingThatItsEarlierTransactionsRead() throws Exception {
    CountDownLatch committed = new CountDownLatch(1);
    Worker<Void> sleeper =
        Worker.run(
            () -> {
              Object descriptor = Internals.descriptorOfThisThread();
              try {
                replaceATrackedValue();
                committed.countDown();
                Stm.atomic(() -> Waiter.retryUnless(survivor.get() > 0));
              } finally {
                Reference.reachabilityFence(descriptor);
              }
            });
    committed.await();
    Waiter.awaitAsleep(sleeper);
    Footprint.awaitCollected(used);
    survivor.set(1);
    sleeper.join();
  }

  @Test
  void cellDoesNotRetainTheThreadThatWaitedForIt() throws Exception {
    assertNothingRetainedBy(
        () -> {
          TxInt signal = tracked(new TxInt(0));
          Waiter waiter = Waiter.until(() -> survivor.get() + signal.get() > 0);
          tracked(waiter.worker().thread());
          signal.set(1);
          waiter.join();
        });
  }

  @Test
  void hooksAreDroppedWhetherOrNotTheyRan() throws Exception {
    assertNothingRetainedBy(() -> Stm.irrevocable(this::addHooks));
    assertNothingRetainedBy(() -> Rollback.after(this::addHooks));
    assertNothingRetainedBy(() -> Stm.atomic(() -> Rollback.after(this::addHooks)));
  }

  @Test
  void hugeTransactionThatWaitedLeavesItsLogsSmall() throws Exception {
    Object descriptor = Internals.descriptorOfThisThread();
    TxIntArray array = new TxIntArray(20_000);
    Runnable incrementAll =
        () -> IntStream.range(0, array.length()).forEach(i -> array.set(i, array.get(i) + 1));
    Stm.atomic(
        () -> {
          incrementAll.run();
          Rollback.after(incrementAll);
          IntStream.range(0, array.length()).forEach(i -> Stm.afterCommit(() -> {}));
          Stm.retryFor(1, MILLISECONDS);
        });
    assertThat(Footprint.bytesReachableFrom(Internals.stateOf(descriptor))).isLessThan(10_000);
  }

  @Test
  void survivingThreadDoesNotKeepTheClassLoaderAlive() throws Exception {
    assertNothingRetainedBy(
        () -> {
          List<URL> path = new ArrayList<>();
          for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            path.add(Path.of(entry).toUri().toURL());
          }
          try (URLClassLoader loader =
              new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Class<?> program = tracked(loader).loadClass(Program.class.getName());
            assertThat(((Callable<?>) program.getConstructor().newInstance()).call()).isEqualTo(2);
          }
        });
  }

  @Test
  void transferWithAPreallocatedBodyAllocatesNothing() throws Exception {
    Trait.RUNS_IN_SOFTWARE.assume();
    TxLong from = new TxLong(0);
    TxLong to = new TxLong(0);
    TxRunnable<RuntimeException> transfer =
        () -> {
          from.set(from.get() - 1_000);
          to.set(to.get() + 1_000);
          survivor.add(1);
        };
    int rounds = 50_000;
    long bytes =
        Footprint.bytesAllocatedBy(
            () -> {
              for (int i = 0; i < rounds; i++) {
                Stm.atomic(transfer);
              }
            });
    assertThat(bytes)
        .as("under a byte a round, which leaves room for the JVM's own")
        .isLessThan(rounds);
  }

  /** Uses each part of the engine that keeps state for a thread. */
  public static final class Program implements Callable<Integer> {
    @Override
    public Integer call() throws InterruptedException {
      TxInt cell = new TxInt(0);
      Scouting.run(cell::get);
      Stm.irrevocable(() -> Stm.afterCommit(() -> cell.add(1)));
      Stm.atomic(
          () -> {
            cell.set(cell.get() + 1);
            Stm.retryFor(20, MILLISECONDS);
          });
      return cell.get();
    }
  }

  private void replaceATrackedValue() {
    TxRef<Object> cell = tracked(new TxRef<>(tracked(new Object())));
    Stm.atomic(() -> cell.set(List.of(survivor.get(), cell.get())));
  }

  private void addHooks() {
    List<String> captured = tracked(new ArrayList<>());
    Stm.afterCommit(captured::clear);
    Stm.afterRollback(captured::clear);
  }

  private void assertNothingRetainedBy(Task work) throws Exception {
    Object descriptor = Internals.descriptorOfThisThread();
    try {
      work.run();
      Footprint.awaitCollected(used);
    } finally {
      Reference.reachabilityFence(descriptor);
    }
  }

  private <T> T tracked(T object) {
    used.add(new WeakReference<>(object));
    return object;
  }
}
