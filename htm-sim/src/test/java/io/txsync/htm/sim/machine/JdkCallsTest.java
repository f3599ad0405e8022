package io.txsync.htm.sim.machine;

import static io.txsync.htm.sim.machine.Checks.require;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.machine.SimulationFailure.Kind;
import io.txsync.locks.AahtmTicketLock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Timer;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A search must not pass a program just because its race, or its wait, is inside the JDK. */
@Tag("slow")
final class JdkCallsTest {
  private static final int CORES = 3;
  private static final int ROUNDS = 10;

  static final class LockingMap extends HashMap<Integer, Integer> {
    private static final long serialVersionUID = 1;

    @Override
    public synchronized Integer merge(
        Integer key,
        Integer value,
        BiFunction<? super Integer, ? super Integer, ? extends Integer> function) {
      return super.merge(key, value, function);
    }
  }

  /** Counts in a map, in the way that its argument names. */
  static final class Counting implements Program {
    private final ReentrantReadWriteLock readWrite = new ReentrantReadWriteLock();
    private final AahtmTicketLock scouting = new AahtmTicketLock();
    private final String way;
    private final Map<Integer, Integer> map;
    private int merges;

    Counting(Map<String, String> arguments) {
      way = arguments.get("way");
      map =
          switch (arguments.get("map")) {
            case "concurrent" -> new ConcurrentHashMap<>();
            case "synchronized" -> Collections.synchronizedMap(new HashMap<>());
            case "locking subclass" -> new LockingMap();
            default -> new HashMap<>();
          };
      map.put(1, 0);
    }

    @Override
    public void run(int core) throws InterruptedException {
      for (int i = 0; i < ROUNDS; i++) {
        switch (way) {
          case "get and put" -> increment();
          case "merge" -> map.merge(1, 1, this::sum);
          case "two methods" -> store(load() + 1);
          case "two blocks" -> incrementInTwoBlocks();
          case "one method" -> incrementSynchronized();
          case "write lock" -> incrementUnder(readWrite.writeLock());
          case "read lock" -> incrementUnder(readWrite.readLock());
          case "timed lock" -> incrementWithinAnHour(scouting);
          default -> incrementAfterScouting();
        }
        Core.completeOperation();
      }
    }

    @Override
    public void check() {
      require(map.get(1) == CORES * ROUNDS, "an update was lost");
      require(!way.equals("merge") || merges == CORES * ROUNDS, "a function was interleaved");
    }

    private void increment() {
      map.put(1, map.get(1) + 1);
    }

    private int sum(int old, int added) {
      merges++;
      return old + added;
    }

    private synchronized int load() {
      return map.get(1);
    }

    private synchronized void store(int value) {
      map.put(1, value);
    }

    private synchronized void incrementSynchronized() {
      increment();
    }

    private void incrementInTwoBlocks() {
      int seen;
      synchronized (this) {
        seen = map.get(1);
      }
      synchronized (this) {
        map.put(1, seen + 1);
      }
    }

    private void incrementUnder(Lock lock) {
      lock.lock();
      try {
        increment();
      } finally {
        lock.unlock();
      }
    }

    private void incrementWithinAnHour(Lock lock) throws InterruptedException {
      require(lock.tryLock(1, HOURS), "the wait has timed out");
      try {
        increment();
      } finally {
        lock.unlock();
      }
    }

    private void incrementAfterScouting() {
      scouting.lock(() -> map.get(1));
      try {
        increment();
      } finally {
        scouting.unlock();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "concurrent, get and put",
    "synchronized, get and put",
    "concurrent, read lock",
    "plain, two methods",
    "plain, two blocks"
  })
  void searchFindsAnUpdateThatIsLostBetweenTwoAtomicSteps(String map, String way) {
    assertThat(search(Counting.class, Map.of("map", map, "way", way), 100).orElseThrow())
        .hasRootCauseMessage("an update was lost");
  }

  @ParameterizedTest
  @CsvSource({
    "concurrent, merge",
    "synchronized, merge",
    "locking subclass, merge",
    "plain, one method",
    "plain, write lock",
    "plain, timed lock",
    "plain, scouting lock"
  })
  void searchPassesUpdatesThatAreAtomic(String map, String way) {
    assertThat(search(Counting.class, Map.of("map", map, "way", way), 10)).isEmpty();
  }

  /** Each call would be right by itself. Core 0 adds, and the others do as the argument says. */
  static final class SharedList implements Program {
    private final List<Integer> list = new ArrayList<>(List.of(1, 2));
    private final List<Integer> view = list.subList(0, 1);
    private final String others;

    SharedList(Map<String, String> arguments) {
      others = arguments.get("others");
    }

    @Override
    public void run(int core) {
      for (int i = 0; i < ROUNDS; i++) {
        if (core == 0 ? !others.equals("only read") : others.equals("set")) {
          list.set(1, i);
        } else {
          require((others.equals("read a view") ? view : list).get(0) == 1, "it has changed");
        }
        Core.compute(200);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"set", "read", "read a view"})
  void searchReportsADataRaceOnAnUnsynchronizedCollectionWithBothPlaces(String others) {
    assertThat(search(SharedList.class, Map.of("others", others), 100).orElseThrow())
        .hasCauseInstanceOf(ConcurrentModificationException.class)
        .hasMessageFindingMatch(
            "data race on a java.util.ArrayList: core . calls List.* in .*SharedList.run.* and core . calls List");
  }

  @Test
  void readsOfAnUnsynchronizedCollectionAreNoRace() {
    assertThat(search(SharedList.class, Map.of("others", "only read"), 20)).isEmpty();
  }

  /** Core 0 completes the futures late, and the others wait. */
  static final class Awaiting implements Program {
    private final CompletableFuture<Integer> source = new CompletableFuture<>();
    private final CompletableFuture<Integer> stage =
        source.thenApplyAsync(x -> x + 1, Runnable::run);
    private final FutureTask<Integer> task = new FutureTask<>(() -> 3);

    @Override
    public void run(int core) throws Exception {
      if (core == 0) {
        Core.compute(5_000_000);
        source.complete(1);
        Core.compute(100_000);
        task.run();
        return;
      }
      Callable<Integer> bound = task::get;
      Future<Integer> future = core == 1 ? stage : task;
      try {
        future.get(10, MICROSECONDS);
        require(false, "the wait should have timed out");
      } catch (TimeoutException expected) {
        require(
            stage.join() == 2 && future.get() == core + 1 && bound.call() == 3, "a wrong result");
      }
    }
  }

  @Test
  void futuresAreAwaitedInVirtualTime() {
    Simulation simulation = Simulation.of(Awaiting.class).on(Machine.broadwell(), CORES);
    assertThat(simulation.search(1)).isEmpty();
    assertThat(simulation.shaken().search(5)).isEmpty();
  }

  /** Makes the call that its argument names, and swallows what that throws. */
  static final class Calling implements Program {
    private final ExecutorService pool = Executors.newCachedThreadPool();
    private final String call;

    Calling(Map<String, String> arguments) {
      call = arguments.get("call");
    }

    @Override
    public void run(int core) {
      try {
        var unused = make();
      } catch (Exception swallowed) {
        // The run has to fail all the same.
      }
    }

    private Object make() throws Exception {
      return switch (call) {
        case "ExecutorService.submit" -> pool.submit(() -> 1);
        case "CompletableFuture.supplyAsync" -> CompletableFuture.supplyAsync(() -> 1);
        case "CompletableFuture.runAsync" -> CompletableFuture.runAsync(() -> {}, pool);
        case "List.parallelStream" -> List.of(1).parallelStream();
        case "Timer.<init>" -> new Timer(true);
        case "CyclicBarrier.await" -> new CyclicBarrier(2).await();
        case "LinkedBlockingQueue.take" -> new LinkedBlockingQueue<>().take();
        case "LinkedBlockingQueue.poll" -> new LinkedBlockingQueue<>().poll(1, MICROSECONDS);
        default -> new CompletableFuture<>().join();
      };
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ExecutorService.submit",
        "CompletableFuture.supplyAsync",
        "CompletableFuture.runAsync",
        "List.parallelStream",
        "Timer.<init>",
        "CyclicBarrier.await",
        "LinkedBlockingQueue.take",
        "LinkedBlockingQueue.poll"
      })
  void whatCannotBeSimulatedFailsByName(String call) {
    SimulationFailure failure = search(Calling.class, Map.of("call", call), 1).orElseThrow();
    assertThat(failure.kind()).isEqualTo(Kind.UNSUPPORTED);
    assertThat(failure).hasMessageContainingAll(call, "Calling.make");
  }

  @Test
  void futureThatNobodyCompletesIsADeadlock() {
    assertThat(search(Calling.class, Map.of("call", "join"), 1).orElseThrow())
        .hasMessageStartingWith("deadlock")
        .hasMessageContaining("waits for java.util.concurrent.CompletableFuture");
  }

  private static Optional<SimulationFailure> search(
      Class<? extends Program> program, Map<String, String> arguments, int seeds) {
    return Simulation.of(program)
        .arguments(arguments)
        .on(Machine.broadwell(), CORES)
        .shaken()
        .search(seeds);
  }
}
